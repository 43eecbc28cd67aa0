/** Gives as many of the wanted bytes as the file has. */
export type ReadAt = (position: number, length: number) => Buffer;

/** Description, artist, XMP, copyright, IPTC, Photoshop's resources and Windows' tags; then dates and the comment. */
const WANTED = new Set([270, 315, 700, 33432, 33723, 34377, 40091, 40092, 40093, 40094, 36867, 36868, 37510]);
const EXIF_DIRECTORY = 34665;
const GPS_DIRECTORY = 34853;
/** The bytes of one value, by TIFF's number for its type. */
const SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8];
const LONG = 4;
const MOST_ENTRIES = 4096;
const MOST_BYTES = 32 << 20;

export const isTiff = (head: Buffer) => /^(?:II[*+]\0|MM\0[*+])/.test(head.toString('latin1', 0, 4));

/**
 * A small TIFF that holds only the descriptive tags of a TIFF or BigTIFF of any size. The reader of tags knows no
 * BigTIFF, and would need a whole scan in memory, since tags can lie anywhere in it.
 */
export function tagsOfTiff(read: ReadAt): Buffer {
  const head = read(0, 16);
  const isLittle = head[0] === 0x49;
  const numberIn = (bytes: Buffer, at: number, size: number) => {
    const digits = [...bytes.subarray(at, at + size)];
    return (isLittle ? digits.reverse() : digits).reduce((sum, digit) => sum * 256 + digit, 0);
  };
  const bytesOf = (value: number, size: number) => {
    const bytes = Buffer.alloc(size);
    bytes[isLittle ? 'writeUIntLE' : 'writeUIntBE'](value, 0, size);
    return bytes;
  };
  const wordSize = numberIn(head, 2, 2) === 43 ? 8 : 4;
  const countSize = wordSize === 8 ? 8 : 2;
  const entrySize = 4 + 2 * wordSize;

  const pieces: Buffer[] = [];
  let length = 8;
  /** Gives the place of the bytes in the new file. */
  const append = (bytes: Buffer) => {
    const place = bytesOf(length, 4);
    pieces.push(bytes);
    length += bytes.length;
    return place;
  };

  function copyDirectory(position: number, tagOfDirectory?: number): Buffer {
    const count = Math.min(numberIn(read(position, countSize), 0, countSize), MOST_ENTRIES);
    const table = read(position + countSize, count * entrySize);
    const entries = new Map<number, Buffer>();
    for (let at = 0; at + entrySize <= table.length; at += entrySize) {
      const [tag, type] = [numberIn(table, at, 2), numberIn(table, at + 2, 2)];
      const valueCount = numberIn(table, at + 4, wordSize);
      const field = table.subarray(at + 4 + wordSize, at + entrySize);
      const add = (newType: number, newCount: number, value: Buffer) =>
        entries.set(tag, Buffer.concat([bytesOf(tag, 2), bytesOf(newType, 2), bytesOf(newCount, 4), value], 12));
      if (entries.has(tag)) continue;
      if (tagOfDirectory === undefined && (tag === EXIF_DIRECTORY || tag === GPS_DIRECTORY)) {
        add(LONG, 1, copyDirectory(numberIn(field, 0, SIZES[type] ?? (type === 13 ? 4 : 8)), tag));
      } else if (tagOfDirectory === GPS_DIRECTORY ? tag <= 4 : WANTED.has(tag)) {
        const size = (SIZES[type] ?? 0) * valueCount;
        if (size === 0 || size > MOST_BYTES) continue;
        const value = size <= wordSize ? field.subarray(0, size) : read(numberIn(field, 0, wordSize), size);
        if (value.length === size) add(type, valueCount, size <= 4 ? value : append(value));
      }
    }
    return append(Buffer.concat([bytesOf(entries.size, 2), ...entries.values(), bytesOf(0, 4)]));
  }

  const first = copyDirectory(numberIn(head, wordSize, wordSize));
  return Buffer.concat([head.subarray(0, 2), bytesOf(42, 2), first, ...pieces]);
}
