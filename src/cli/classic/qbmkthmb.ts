import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { QdbError } from '../../base/errors.js';
import { checkThumbnailFormat, qbicThumbnail, SearchPaths } from '../../qbic/library.js';
import { refuseOwnFile } from '../../relation/own-files.js';
import { fileIdentity } from '../../store/file-system.js';
import { CommandLineError, defineCommand } from '../framework/command.js';
import { tell } from '../terminal/output.js';
import { QBIC_OPTIONS, readList, usageOf } from './qbic-options.js';

const extensionOf = (name: string) => /\.([^./\\]*)$/.exec(name)?.[1] ?? '';

export default defineCommand({
  arguments: {
    image: { describe: 'a picture file', optional: true },
    thumb: { describe: 'the file to write, in the format of its extension', optional: true },
  },
  options: {
    ...QBIC_OPTIONS,
    list: { short: 'l', value: 'FILE', parse: readList, describe: 'the images, one a line' },
    output: { short: 'o', value: 'DIR', describe: 'with -l: write there, not into the current folder' },
    suffix: { short: 's', value: 'SUFFIX', describe: "with -l: added to each image's name; by default .thumb0.gif" },
    trueColor: { short: 't', describe: 'keep all colours, in place of 4 red x 8 green x 4 blue levels' },
  },
  examples: [
    ['QbMkThmb flower01.jpg small.gif', 'one thumbnail'],
    ['QbMkThmb -l images.txt -o thumbs -s .jpg -t', 'many, in full colour'],
  ],
  async run({ image, thumb, list, output, suffix, trueColor }) {
    if (!list && image === undefined)
      throw usageOf('QbMkThmb IMAGE THUMB [-t]', 'QbMkThmb -l LIST [-o DIR] [-s SUFFIX] [-t]');
    if (list ? image !== undefined : !image || !thumb || output !== undefined || suffix !== undefined) {
      throw new CommandLineError('Give either IMAGE THUMB, or -l LIST with -o and -s.');
    }
    const ending = suffix ?? '.thumb0.gif';
    const format = extensionOf(thumb ?? ending);
    checkThumbnailFormat(format);
    const paths = new SearchPaths();
    const sources = [...new Set((list ?? [image!]).map((name) => paths.image(name)))];
    const targets = sources.map((path) => thumb ?? join(output ?? '.', basename(path) + ending));
    refuseOverwriting(sources, targets);
    for (const [at, source] of sources.entries()) {
      try {
        const thumbnail = await qbicThumbnail(source, { format, trueColor });
        mkdirSync(dirname(targets[at]!), { recursive: true });
        writeFileSync(targets[at]!, thumbnail);
      } catch (error) {
        if (!(error instanceof QdbError)) throw error;
        tell(error.message);
        process.exitCode = 1;
      }
    }
  },
});

function refuseOverwriting(sources: readonly string[], targets: readonly string[]): void {
  const taken = new Map(sources.map((path) => [fileIdentity(path), `the image ${path}`]));
  for (const [at, target] of targets.entries()) {
    refuseOwnFile(target);
    const identity = fileIdentity(target);
    if (taken.has(identity)) {
      const problem = `The thumbnail of ${sources[at]} would replace ${taken.get(identity)}.`;
      throw new QdbError('conflict', `${problem} Nothing was written. Choose another name or folder.`);
    }
    taken.set(identity, `that of ${sources[at]}`);
  }
}
