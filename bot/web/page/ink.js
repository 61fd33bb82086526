// The colour of text on a line's colour.

// Above this relative luminance black text has more contrast than white, and either has 4.5:1.
const DARK_INK_FROM = 0.179;

/** `colour` is #rrggbb. */
export function inkOn(colour) {
  return luminance(colour) > DARK_INK_FROM ? "#000" : "#fff";
}

/** As WCAG defines it. */
function luminance(colour) {
  const [red, green, blue] = [1, 3, 5].map((at) => {
    const share = parseInt(colour.slice(at, at + 2), 16) / 255;
    return share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4;
  });
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}
