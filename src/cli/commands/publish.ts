import { publish } from '../../publish/publish.js';
import { CommandLineError, defineCommand } from '../framework/command.js';
import { commaList, numberOrAll, pairsOption, wholeNumber } from '../framework/option-values.js';
import { print, tell } from '../terminal/output.js';
import { readText } from '../terminal/read-text.js';
import { OPEN_OPTIONS, RELATION } from '../with-relation.js';

const PICTURE_SIZE = { usual: 1200, least: 32, most: 4096 };

function siteAddress(text: string, flag: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.hash || url.username) {
    throw new CommandLineError(`${flag} takes the address of the site's front page, such as https://example.org/art/.`);
  }
  return url.href.replace(/\/?$/, '/');
}

export default defineCommand({
  arguments: { relations: { ...RELATION, many: true } },
  options: {
    output: { short: 'o', value: 'SITE', describe: 'the folder: a new one, or one that was published to before' },
    url: { value: 'URL', parse: siteAddress, describe: 'where the site will be, for search engines and citations' },
    pictureSize: {
      value: 'N',
      parse: wholeNumber(PICTURE_SIZE.least),
      describe: `the most pixels a side of a picture; ${PICTURE_SIZE.usual}, unless named`,
    },
    iiif: {
      value: 'N|all',
      parse: numberOrAll,
      describe: 'also IIIF tiles and manifests, for deep zoom up to so many pixels a side',
    },
    title: { value: 'TEXT', describe: "the site's; by default the relations' names" },
    text: { value: 'FILE', describe: 'plain text for the front page' },
    dc: pairsOption(
      'ELEMENT=A,B',
      (names, flag) => (names.trim() ? commaList(names, flag) : []),
      'what an element of Dublin Core is taken from',
      'subject=Keywords',
    ),
    documents: { describe: 'also copy the files that records name, as they are' },
  },
  examples: [['qdb publish flags -o site', 'a folder for any static host']],
  async run({ relations, output, pictureSize = PICTURE_SIZE.usual, text, dc, iiif, ...options }) {
    if (!output) throw new CommandLineError('Name the folder for the site, as in -o site.');
    if (pictureSize > PICTURE_SIZE.most)
      throw new CommandLineError(`--picture-size can be at most ${PICTURE_SIZE.most}.`);
    if (iiif !== undefined && iiif < PICTURE_SIZE.least)
      throw new CommandLineError(`--iiif must be at least ${PICTURE_SIZE.least}.`);
    if (iiif && !options.url) throw new CommandLineError('--iiif needs --url, since IIIF has only full addresses.');
    const given = { ...options, zoomSize: iiif, pictureSize, text: text && readText(text), dublinCore: dc };
    const { summary, warnings } = await publish(relations, output, given, OPEN_OPTIONS);
    for (const line of summary) print(`${line}\n`);
    for (const line of warnings) tell(line);
  },
});
