import { readFileSync, statSync } from 'node:fs';
import { QdbError } from '../../base/errors.js';
import type { Relation } from '../../index.js';
import { decodeFile } from '../../records/encoding.js';
import { makeReport, reportTemplates } from '../../reports/library.js';
import { defineCommand } from '../framework/command.js';
import { commaList, namesOption, pairsOption } from '../framework/option-values.js';
import { RESULT_OPTIONS, SORT } from '../results/options.js';
import { saveAll, saveOutput } from '../save-output.js';
import { print, printLine } from '../terminal/output.js';
import { reporting } from '../terminal/reporting.js';
import { isTerminal } from '../terminal/streams.js';
import { openOptions, PUBLIC, QUERY, RELATION, withRelation } from '../with-relation.js';

const roleNames = (list: string, flag: string) => (list ? commaList(list, flag) : []);

async function listTemplates(relation: Relation): Promise<void> {
  const templates = await reportTemplates(relation);
  const width = Math.max(...templates.map(({ name }) => name.length));
  for (const { name, description, own } of templates) {
    printLine(`${name.padEnd(width)}  ${description}${own ? ' (its own)' : ''}`.trimEnd());
  }
}

export default defineCommand({
  arguments: { relation: RELATION, query: QUERY },
  options: {
    template: {
      short: 't',
      value: 'T',
      describe:
        "catalog, labels, postcards, letter, loan, mail, list, summary, finding-aid, one of the relation's, or a file",
    },
    list: { describe: 'only list the templates' },
    output: { short: 'o', value: 'PATH', describe: 'write to this file; to this folder for mail and with --each' },
    each: { describe: 'make a file for each record' },
    name: { value: 'PATTERN', describe: "name each record's file so, as in '{{ Title }}'" },
    force: { describe: 'replace files that are in the folder' },
    limit: RESULT_OPTIONS.limit,
    sort: SORT,
    print: namesOption('show these attributes'),
    groupBy: namesOption('group by these, the outermost first'),
    total: namesOption('add these up'),
    compute: pairsOption('NAME=EXPRESSION', String, "one more column, as in 'Area=Width | times: Height'"),
    per: { value: 'A', describe: 'take a record once for each instance of this attribute' },
    role: pairsOption('ROLE=A,B', roleNames, 'say which attribute is the title, picture, maker, address, email, …'),
    var: pairsOption('NAME=TEXT', String, 'set a variable of the template, such as heading, paper or from'),
    text: { value: 'FILE', describe: 'the wording of a letter, postcard or mail' },
    public: PUBLIC,
  },
  examples: [
    ['qdb report flags -t catalog --group-by Continent -o flags.html', 'a catalog, to print from a browser'],
    ['qdb report library -t list --group-by Language --total Price -o books.html', 'with subtotals'],
    ['qdb report members -t mail --text invitation.txt -o outbox', 'an .eml file for each'],
  ],
  async run({ relation: name, query, template, list, force, limit, per, ...given }) {
    const output = given.output === '-' ? undefined : given.output;
    await withRelation(
      name,
      async (relation) => {
        if (list) return listTemplates(relation);
        if (template === undefined) {
          const known = (await reportTemplates(relation)).map(({ name }) => name).join(', ');
          throw new QdbError('usage', `Say which report with --template: ${known}, or a file of your own.`);
        }
        const each = given.name ?? given.each;
        const files = makeReport(relation, template, {
          ...{ query: query.join(' '), limit, per, each, ...reporting },
          sort: given.sort.flat(),
          attributes: given.print.flat(),
          groupBy: given.groupBy.flat(),
          totals: given.total.flat(),
          compute: Object.fromEntries(given.compute),
          roles: Object.fromEntries(given.role),
          variables: Object.fromEntries(given.var),
          text: given.text === undefined ? undefined : decodeFile(readFileSync(given.text)),
        });
        const isFolder =
          output !== undefined && (/[/\\]$/.test(output) || statSync(output, { throwIfNoEntry: false })?.isDirectory());
        const isMail =
          /\.eml(\.liquid)?$/i.test(template) ||
          (await reportTemplates(relation)).some(
            ({ name, mediaType }) => name === template && mediaType === 'message/rfc822',
          );
        if (each || isMail || isFolder) {
          if (output === undefined)
            throw new QdbError('usage', 'This makes a file for each record. Name a folder with -o.');
          return saveAll(files, output, force);
        }
        if (output !== undefined && /\.pdf$/i.test(output)) {
          throw new QdbError(
            'usage',
            'A report is a page, not a PDF. Write it to an .html file, and print that from a browser.',
          );
        }
        for await (const file of files) {
          if (output !== undefined) await saveOutput([Buffer.from(file.text)], output, relation);
          else if (file.text.includes('src="data:') && isTerminal('stdout')) {
            throw new QdbError(
              'usage',
              `This is a page with pictures. Add -o ${file.name}, and open that in a browser.`,
            );
          } else print(file.text);
        }
      },
      openOptions(given),
    );
  },
});
