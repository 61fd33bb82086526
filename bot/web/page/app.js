import { getJson } from "./api.js";
import { createMap } from "./map/map.js";
import { setLanguage } from "./words.js";

setLanguage(new URLSearchParams(location.search).get("lang") ?? navigator.language);
window.map = createMap(document.getElementById("map"), await getJson("api/network"), { onStation() {}, onTime() {} });
