// Unpacks the module that the release carries as xz in base64.

import { XzReadableStream } from "xz-decompress";
import { pause } from "./pause.js";

/** The letters that are unpacked between two breaks. */
const PORTION = 1 << 17;

/** @param {string} base64 */
function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** @param {string} base64 */
export function unpack(base64) {
  let read = 0;
  const portions = new ReadableStream(
    {
      async pull(controller) {
        await pause();
        if (read >= base64.length) return controller.close();
        controller.enqueue(bytesOf(base64.slice(read, (read += PORTION))));
      },
    },
    { highWaterMark: 0 },
  );
  return new Response(new XzReadableStream(portions));
}
