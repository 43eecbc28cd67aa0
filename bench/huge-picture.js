// The peak memory of analysing one scan of 20,000 x 20,000 pixels.
import { join } from 'node:path';
import sharp from 'sharp';
import { program, reportMemory, scratch, weighed } from './support/measure.js';
import { filesOf, pictureRelation } from './support/pictures.js';

const FORMATS = { jpeg: { optimiseCoding: false }, png: { compressionLevel: 1 }, tiff: { compression: 'deflate' } };

for (const [format, options] of Object.entries(FORMATS)) {
  const path = join(scratch(), `scan.${format}`);
  const scan = sharp(filesOf('met/images/*.jpg')[0]).resize(20_000, 20_000, { fit: 'fill', kernel: 'nearest' });
  await scan.toFormat(format, options).toFile(path);
  const { megabytes, output } = weighed(program('qdb', 'search', pictureRelation([path]), 'like(#1)', '--count'));
  if (Number(output) !== 1) throw new Error(`The ${format} scan was not analysed`);
  reportMemory(`A ${format} scan of 20,000 x 20,000`, megabytes, 512);
}
