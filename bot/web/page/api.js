// Asking the server. Paths are relative, so that the page also works under a proxy's path.

const TIMEOUT_MS = 20_000;

/** A refusal. `httpStatus` is 0 if the server was not reached; `body` is its JSON, or {}. */
export class ApiError extends Error {
  constructor(httpStatus, body = {}, retryAfterS = null) {
    super(body.message ?? `HTTP ${httpStatus}`);
    Object.assign(this, { httpStatus, body, retryAfterS });
  }
}

/** An abort rejects with an AbortError, and any other failure with an ApiError. */
export function getJson(path, params = {}, { signal, headers } = {}) {
  const query = queryString(params);
  return request(query ? `${path}?${query}` : path, { signal, headers });
}

/** What is null or empty is left out, and a list repeats its key. */
export function queryString(params) {
  const pairs = Object.entries(params).flatMap(([key, value]) =>
    [value].flat().map((one) => [key, one]),
  );
  return String(new URLSearchParams(pairs.filter(([, value]) => value != null && value !== "")));
}

export function putJson(path, body, { headers } = {}) {
  return request(path, {
    method: "PUT",
    headers: { ...headers, "Content-Type": "application/json" },
    body: JSON.stringify(body),
  });
}

/** Gives a function that aborts its last signal and makes a new one: the latest question wins. */
export function latestOnly() {
  let controller = null;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}

async function request(url, { signal, ...options }) {
  const patience = new AbortController();
  const giveUp = () => patience.abort();
  const timer = setTimeout(giveUp, TIMEOUT_MS);
  signal?.addEventListener("abort", giveUp);
  const response = await fetch(url, { ...options, signal: patience.signal }).catch(() => null);
  const body = await response?.json().catch(() => null);
  clearTimeout(timer);
  if (signal?.aborted) throw new DOMException("A later question replaced it.", "AbortError");
  if (response?.ok && body) return body;
  const retryAfterS = Number(response?.headers.get("Retry-After")) || null;
  throw new ApiError(response?.status ?? 0, body ?? {}, retryAfterS);
}
