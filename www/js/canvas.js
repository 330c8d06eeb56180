// Paints a laid-out picture on a canvas.

/**
 * @param {wasm_bindgen.Picture} picture
 * @param {HTMLCanvasElement} canvas
 * @param {number} scale
 * @returns {[number, number, Frame | null, string]} its width, height, frame and description
 */
export function paint(picture, canvas, scale) {
  const layout = picture.layout();
  [canvas.width, canvas.height] = [Math.round(layout[0] * scale), Math.round(layout[1] * scale)];
  Object.assign(canvas.getContext("2d") ?? {}, { lineJoin: "round", lineCap: "round" });
  picture.paint(canvas, scale);
  return layout;
}
