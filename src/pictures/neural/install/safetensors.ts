import { disk } from '../../../store/disk.js';

/** Gives the tensor of a name, flat: all of it, or its numbers `from` one place `to` another. */
export type Weights = (name: string, from?: number, to?: number) => Float32Array;

/** For a file of 32-bit floats whose checksum is known: the length of a JSON header, the header, the data. */
export function readSafetensors(path: string): Weights {
  const file = disk.open(path)!;
  const read = (position: number, length: number) => {
    const bytes = new Uint8Array(length);
    file.read(bytes, position);
    // Windows lets no open file be removed.
    disk.closeFiles();
    return bytes.buffer;
  };
  const headerBytes = Number(new DataView(read(0, 8)).getBigUint64(0, true));
  const header: Record<string, { data_offsets: [number, number] }> = JSON.parse(
    Buffer.from(read(8, headerBytes)).toString(),
  );
  return (name, from = 0, to = Infinity) => {
    const [start, end] = header[name]!.data_offsets;
    return new Float32Array(read(8 + headerBytes + start + 4 * from, Math.min(end - start, 4 * to) - 4 * from));
  };
}
