/** Sound as a WAV file of 16-bit samples, the form that every reader takes. */

export const SAMPLE_RATE = 48_000;
const SAMPLE_BYTES = 2;
const HEADER_BYTES = 44;
const PLAIN_SAMPLES = 1;
const FULL_SCALE = 2 ** 15;

/** `length` counts the samples of one channel. */
export function wavHeader(channels: number, length: number): Uint8Array {
  const [header, stride] = [Buffer.alloc(HEADER_BYTES), SAMPLE_BYTES * channels];
  header.write("RIFF");
  header.writeUInt32LE(HEADER_BYTES - 8 + stride * length, 4);
  header.write("WAVEfmt ", 8);
  header.writeUInt32LE(16, 16);
  header.writeUInt16LE(PLAIN_SAMPLES, 20);
  header.writeUInt16LE(channels, 22);
  header.writeUInt32LE(SAMPLE_RATE, 24);
  header.writeUInt32LE(SAMPLE_RATE * stride, 28);
  header.writeUInt16LE(stride, 32);
  header.writeUInt16LE(8 * SAMPLE_BYTES, 34);
  header.write("data", 36);
  header.writeUInt32LE(stride * length, 40);
  return header;
}

/** `values` are [time][channel], and smaller in size than `fullScale`. NaN is silence. */
export function wavSamples(values: Float64Array, fullScale: number): Uint8Array {
  const bytes = Buffer.alloc(SAMPLE_BYTES * values.length);
  for (let at = 0; at < values.length; at++) {
    bytes.writeInt16LE(Math.round(FULL_SCALE * (values[at] / fullScale)) || 0, SAMPLE_BYTES * at);
  }
  return bytes;
}
