import { extname } from 'node:path';
import { QdbError } from '../../base/errors.js';
import { EXPORT_FORMATS, type ExportFormat, exportRecords } from '../../exchange/library.js';
import { defineCommand } from '../framework/command.js';
import { RESULT_OPTIONS, SORT } from '../results/options.js';
import { saveOutput } from '../save-output.js';
import { print } from '../terminal/output.js';
import { showProgress } from '../terminal/progress-bar.js';
import { isTerminal } from '../terminal/streams.js';
import { openOptions, PUBLIC, QUERY, RELATION, withRelation } from '../with-relation.js';

const FORMATS = Object.keys(EXPORT_FORMATS) as ExportFormat[];

function formatFor(file: string | undefined): ExportFormat {
  const extension = extname(file ?? '')
    .slice(1)
    .toLowerCase();
  if (extension === '' || extension === 'txt') return 'csv';
  const format = FORMATS.find((name) => name === extension || EXPORT_FORMATS[name].extension === extension);
  if (format) return format;
  throw new QdbError('usage', `No format goes by .${extension}. Use --format with one of ${FORMATS.join(', ')}.`);
}

export default defineCommand({
  arguments: { relation: RELATION, query: QUERY },
  options: {
    format: { choices: FORMATS, describe: "by default what FILE's name says, else csv" },
    output: { short: 'o', value: 'FILE', describe: 'write to this file, instead of standard output' },
    limit: RESULT_OPTIONS.limit,
    print: RESULT_OPTIONS.print,
    sort: SORT,
    ids: { describe: "begin each row of a table with the record's number, as _id" },
    forEditing: { describe: 'a table to edit in a spreadsheet; import then takes only the edited cells' },
    bom: { describe: 'begin CSV or TSV with the mark by which Excel knows UTF-8' },
    public: PUBLIC,
  },
  examples: [
    ['qdb export flags -o flags.xlsx', 'everything, as a workbook'],
    ['qdb export flags --for-editing -o flags.xlsx', 'a workbook to edit, and to import again'],
    ['qdb export flags Continent:africa --format json', "a query's records"],
  ],
  async run({ relation: name, query, limit, ids, forEditing, bom, ...given }) {
    const file = given.output === '-' ? undefined : given.output;
    const format = given.format ?? formatFor(file);
    const toTerminal = file === undefined && isTerminal('stdout');
    if (toTerminal && EXPORT_FORMATS[format].binary)
      throw new QdbError('usage', `${format} is not text. Name a file with -o.`);
    const attributes = given.print.length > 0 ? given.print.flat() : undefined;
    await withRelation(
      name,
      async (relation) => {
        const bytes = exportRecords(relation, format, {
          query: query.join(' '),
          limit,
          sort: given.sort.flat(),
          attributes,
          ids,
          forEditing,
          bom: bom || (forEditing && !toTerminal),
          onProgress: toTerminal ? undefined : showProgress,
        });
        if (file !== undefined) await saveOutput(bytes, file, relation);
        else for await (const piece of bytes) print(toTerminal ? Buffer.from(piece).toString() : piece);
      },
      openOptions(given),
    );
  },
});
