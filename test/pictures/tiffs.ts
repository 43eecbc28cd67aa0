import sharp from 'sharp';

/**
 * An uncompressed TIFF of several images, each `{ picture, tags }`. A `picture` is any file's bytes, and `tags` are added
 * to the usual ones or replace them, by number.
 */
export async function tiffOf(images) {
  const pieces = [Buffer.from([0x49, 0x49, 42, 0, 8, 0, 0, 0])];
  let end = 8;
  for (const [at, { picture, tags }] of images.entries()) {
    const { data, info } = await sharp(picture).removeAlpha().raw().toBuffer({ resolveWithObject: true });
    const { width, height } = info;
    const usual = { 256: width, 257: height, 258: 8, 259: 1, 262: 2, 273: 0, 277: 3, 278: height, 279: data.length };
    const all = { ...usual, ...tags };
    const directory = Buffer.alloc(6 + 12 * Object.keys(all).length);
    all[273] ||= end + directory.length;
    directory.writeUInt16LE(Object.keys(all).length);
    for (const [place, [tag, value]] of Object.entries(all).entries()) {
      directory.writeUInt16LE(Number(tag), 2 + 12 * place);
      directory.writeUInt16LE(4, 4 + 12 * place);
      directory.writeUInt32LE(1, 6 + 12 * place);
      directory.writeUInt32LE(value, 10 + 12 * place);
    }
    end += directory.length + data.length;
    if (at < images.length - 1) directory.writeUInt32LE(end, directory.length - 4);
    pieces.push(directory, data);
  }
  return Buffer.concat(pieces);
}

export const REDUCED = { 254: 1 };
/** Its pixels are said to lie beyond the end of the file. */
export const DAMAGED = { 273: 1e9 };
