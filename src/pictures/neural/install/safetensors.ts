/** Gives the tensor of a name, flat. */
export type Weights = (name: string) => Float32Array;

/** For a file of 32-bit floats whose checksum is known: the length of a JSON header, the header, the data. */
export function readSafetensors(file: Buffer): Weights {
  const start = 8 + Number(file.readBigUInt64LE(0));
  const header: Record<string, { data_offsets: [number, number] }> = JSON.parse(file.toString('utf8', 8, start));
  return (name) => {
    const [from, to] = header[name]!.data_offsets;
    // A copy, since the data need not be aligned.
    return new Float32Array(new Uint8Array(file.subarray(start + from, start + to)).buffer);
  };
}
