import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import { COLUMN_TYPES, type ColumnType, IMPORT_FORMATS } from '../../exchange/library.js';
import { readLinkType } from '../../schema/link-type.js';
import { defineCommand } from '../framework/command.js';
import { pairsOption, separator, wholeNumber } from '../framework/option-values.js';
import { IMPORT_OPTIONS, importAndReport } from '../importing.js';
import { isTerminal } from '../terminal/streams.js';

function columnType(text: string, flag: string): ColumnType {
  if (readLinkType(text)) return text as ColumnType;
  const type = ([...COLUMN_TYPES, 'parent'] as const).find((known) => known === text.toLowerCase());
  if (type) return type;
  throw new QdbError(
    'usage',
    `${flag} knows ${COLUMN_TYPES.join(', ')}, link:RELATION and parent, but not ${quoted(text)}.`,
  );
}

export default defineCommand({
  arguments: {
    relation: { describe: 'the relation to add to, or a folder for a new one' },
    source: {
      describe: 'files, folders of pictures, or globs; - or none is standard input',
      many: true,
      optional: true,
    },
  },
  options: {
    key: { value: 'NAME', describe: 'update the record that has the same value of NAME' },
    prefer: {
      choices: ['sheet', 'relation'],
      describe: 'whose value to take where both a sheet for editing and the relation changed it',
    },
    split: pairsOption('NAME=SEP', separator, "make repeats of a column's cells", 'Subject=;'),
    type: pairsOption('NAME=TYPE', columnType, 'set a type, instead of inferring it', 'Year=integer'),
    rename: pairsOption('OLD=NEW', String, 'put a column into that attribute', 'Maker=Artist'),
    drop: { value: 'NAME', many: true, describe: 'leave a column out' },
    missing: { value: 'TEXT', many: true, describe: 'a text that stands for no value, such as n/a' },
    keepBrokenLinks: { describe: 'store links that lead nowhere and list them, instead of refusing' },
    pictures: { value: 'FOLDER', describe: "where a table's picture paths start" },
    table: { value: 'NAME', describe: 'the sheet, JSON member or %rec that holds the records' },
    ...IMPORT_OPTIONS,
    format: { choices: IMPORT_FORMATS, describe: 'where the name and first lines do not show it' },
    delimiter: { value: 'SEP', parse: separator, describe: 'the text between cells' },
    quoting: { choices: ['on', 'off'], describe: 'whether quotes enclose cells, or are just text' },
    repeatedHeadings: { choices: ['join', 'apart'], describe: 'whether columns with one heading are one attribute' },
    edtf: { value: 'NAME', many: true, describe: 'a column of dates in EDTF, where 2001-21 is a spring' },
    skipHidden: { describe: "leave out a sheet's hidden rows and columns" },
    links: { describe: "bring in the targets of a sheet's links" },
    yearCells: { describe: "read a sheet's date cell with the number 2005 as that year" },
    decimal: { choices: ['point', 'comma'], describe: 'how to read 1,234 where no other number shows it' },
    headerLine: { value: 'N', parse: wholeNumber(), describe: 'the line of the headings; 0 if there are none' },
    footerRows: { value: 'N', parse: wholeNumber(), describe: 'how many rows at the end are not records' },
  },
  examples: [
    ["qdb import paintings catalog.xlsx --split 'Subject=;'", 'make a relation of a spreadsheet'],
    ['qdb import paintings edited.xlsx', 'take in what was edited in an export --for-editing'],
    ['qdb import paintings loans.csv --key Accession', 'overwrite values with those of a table'],
    ['qdb import works works.csv --type Maker=link:people', 'link a column of keys or titles to another relation'],
    ['qdb import photos ~/Pictures', 'a record for each new picture, with its title, date and keywords'],
  ],
  async run({ relation, source, split, type, rename, ...options }) {
    if (source.length === 0 && isTerminal('stdin'))
      throw new QdbError('usage', `Name what to import: qdb import RELATION FILE…`);
    const byColumn = {
      split: Object.fromEntries(split),
      type: Object.fromEntries(type),
      rename: Object.fromEntries(rename),
    };
    await importAndReport(relation, source.length > 0 ? source : ['-'], { ...options, ...byColumn });
  },
});
