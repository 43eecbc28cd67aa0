// The peak memory of analysing one scan of 20,000 x 20,000 pixels.
import { program, reportMemory, weighed } from './support/measure.js';
import { hugeScans, pictureRelation } from './support/pictures.js';

for await (const { format, path } of hugeScans()) {
  const { megabytes, output } = weighed(program('qdb', 'search', pictureRelation([path]), 'like(#1)', '--count'));
  if (Number(output) !== 1) throw new Error(`The ${format} scan was not analysed`);
  reportMemory(`A ${format} scan of 20,000 x 20,000`, megabytes, 512);
}
