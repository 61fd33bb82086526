// Colours that come from outside, as #rrggbb: a line's, or Telegram's background.

// Above this relative luminance black text has more contrast than white, and either has 4.5:1.
const LIGHT_FROM = 0.179;

export const NEUTRAL = "#808080";

export const isColour = (text) => /^#[0-9a-f]{6}$/i.test(text);

export const isLight = (colour) => luminance(colour) > LIGHT_FROM;

/** The colour of text on it. */
export const inkOn = (colour) => (isLight(colour) ? "#000" : "#fff");

/** As WCAG defines it. */
function luminance(colour) {
  const [red, green, blue] = [1, 3, 5].map((at) => {
    const share = parseInt(colour.slice(at, at + 2), 16) / 255;
    return share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4;
  });
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}
