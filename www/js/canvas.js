// Puts a laid-out picture, or plain pixels, on a canvas.

/**
 * @param {wasm_bindgen.Picture} picture
 * @param {HTMLCanvasElement} canvas
 * @param {number} scale
 * @returns {Layout}
 */
export function paint(picture, canvas, scale) {
  const layout = picture.layout();
  [canvas.width, canvas.height] = [Math.round(layout[0] * scale), Math.round(layout[1] * scale)];
  Object.assign(canvas.getContext("2d") ?? {}, { lineJoin: "round", lineCap: "round" });
  picture.paint(canvas, scale);
  return layout;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {ImageBitmap} image
 */
export function putImage(canvas, image) {
  [canvas.width, canvas.height] = [image.width, image.height];
  canvas.getContext("2d")?.drawImage(image, 0, 0);
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Uint8Array} pixels a square of RGBA
 */
export function putPixels(canvas, pixels) {
  const side = Math.sqrt(pixels.length / 4);
  if (canvas.width !== side || canvas.height !== side) canvas.width = canvas.height = side;
  canvas
    .getContext("2d")
    ?.putImageData(new ImageData(new Uint8ClampedArray(/** @type {ArrayBuffer} */ (pixels.buffer)), side), 0, 0);
  return canvas;
}
