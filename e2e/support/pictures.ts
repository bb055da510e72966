// Judges screenshots.
import jsQR from "jsqr";
import { PNG } from "pngjs";

/** The mean red, green and blue of the middle of a screenshot. */
export function groundColour(screenshot: Uint8Array): number[] {
  const { data, width, height } = PNG.sync.read(Buffer.from(screenshot));
  return [0, 1, 2].map((channel) => {
    let [sum, count] = [0, 0];
    for (let y = height >> 2; y < height - (height >> 2); y++) {
      for (let x = width >> 2; x < width - (width >> 2); x++, count++) sum += data[(y * width + x) * 4 + channel] ?? 0;
    }
    return sum / count;
  });
}

/** Whether a colour is that of land in daylight, and not of an empty canvas. */
export function isLit([, green = 0, blue = 0]: number[]): boolean {
  return green > 60 && green > blue + 10;
}

/** Reads a QR code as a camera would. */
export function scanQrCode(screenshot: Buffer): string {
  const { data, width, height } = PNG.sync.read(screenshot);
  const code = jsQR.default(new Uint8ClampedArray(data), width, height);
  if (code === null) throw new Error("the QR code cannot be read");
  return code.data;
}
