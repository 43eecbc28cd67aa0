// The commands whose growth is measured. Each prepares its input beside a copy of the relation `r`, and gives the
// arguments that are timed. One that only `reads` needs no copy, and `only` names the dimensions that concern it.
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './measure.js';

const renewed = (text) => text.replaceAll('old', 'new');
const reads = (line) => ({ reads: () => line.split(' ') });
const only = (dimensions, command) => Object.assign(command, { only: dimensions });
const client = (name) => ({ line: [process.execPath, join(root, 'bench/support', name), 'r'] });

/** What a file holds is all the same to its reader and writer, whatever else the relation has. */
const IN_THE_TEXT = ['records', 'repeats', 'attributes', 'value length', 'links'];
/** The others soon fill a cell of a spreadsheet. */
const IN_A_SHEET = ['records', 'attributes'];

/** The first record's values, as `Name=value` with a group's name in front. */
function assignments(stable) {
  const lines = stable.slice(0, stable.indexOf('\n\n')).matchAll(/^( *)(?!Code)(\w+): (.*)/gm);
  return Array.from(lines, ([, indent, name, value]) => `${indent && 'Loan.'}${name}=${renewed(value)}`);
}

function withPublic({ file, schema }) {
  file('r/Schema', `Public = "not Note:draft"\n${schema}Value access "private"\n`);
}

const exporting = (format) => only(IN_THE_TEXT, reads(`export r --format ${format} -o out.${format}`));

const importing = (format) =>
  only(IN_THE_TEXT, ({ qdb }) => {
    qdb('export', 'r', '--format', format, '-o', `all.${format}`);
    return ['import', 'fresh', `all.${format}`, '--format', format];
  });

const reporting = (template, more = '') => only(IN_THE_TEXT, reads(`report r -t ${template} -o out.html${more}`));

export const COMMANDS = {
  index({ folder }) {
    rmSync(join(folder, 'r/.qdb'), { recursive: true });
    return ['index', 'r'];
  },
  search: reads('search r old --sort Note --format table'),
  'search --facet': reads('search r old --sort relevance --facet Note'),
  'search --public'(given) {
    withPublic(given);
    return ['search', 'r', 'old', '--public', '--format', 'jsonl'];
  },
  'search like': only(['pictures'], reads('search r like(#2) --limit all')),
  'search links': only(['links'], reads('search r PartOf(under:c1) or linked:r(old) --print PartOf.Code,See.Code')),
  sample: only(['pictures'], reads('sample r')),
  duplicates: only(['pictures'], reads('duplicates r')),
  'duplicates --by': reads('duplicates r --by Note'),
  spellings: reads('spellings r Note'),
  check: reads('check r'),
  info: reads('info r'),
  dump: reads('dump r values'),
  report: reads('report r -t catalog -o out.html'),
  'report list': reporting('list'),
  'report summary': reporting('summary', ' --group-by Note'),
  'report finding-aid': only(['links'], reporting('finding-aid')),
  publish: () => ['publish', 'r', '-o', 'site'],
  export: reads('export r -o out.csv'),
  'export xlsx': only(IN_A_SHEET, exporting('xlsx')),
  'export json': exporting('json'),
  'export rec': exporting('rec'),
  'export sqlite': exporting('sqlite'),
  'export presentation': exporting('presentation'),
  import: importing('csv'),
  'import xlsx': only(IN_A_SHEET, importing('xlsx')),
  'import json': importing('json'),
  'import rec': importing('rec'),
  'import presentation': importing('presentation'),
  'import --key'({ qdb, file, query }) {
    return ['import', 'r', file('keyed.csv', renewed(qdb('export', 'r', query))), '--key', 'Code'];
  },
  'import edited'({ qdb, file, query }) {
    return ['import', 'r', file('edited.csv', renewed(qdb('export', 'r', query, '--for-editing')))];
  },
  add: ({ stable }) => ({ args: ['add', 'r'], input: stable.replace(/^%0.*\nCode: /gm, 'Code: added-') }),
  'add Name=value': only(['repeats', 'attributes'], ({ stable }) => ['add', 'r', ...assignments(stable)]),
  set: ({ query }) => ['set', 'r', query, 'Note+=one more'],
  'set Name=value': only(['repeats', 'attributes'], ({ stable }) => {
    return ['set', 'r', '#1', ...assignments(stable).map((one) => one.replace('Loan.Borrower', 'Loan[+].Borrower'))];
  }),
  edit: ({ query }) => ['edit', 'e', 'r', query],
  replace: ({ query }) => ['replace', 'r', query, '--in', 'Note', '--find', 'old', '--with', 'old,'],
  'replace, with Public'(given) {
    withPublic(given);
    return ['replace', 'r', given.query, '--in', 'Note', '--regex', '--find', 'o(l)d', '--with', '$1'];
  },
  'spellings --apply': only(['records', 'repeats'], ({ stable, file }) => {
    const group = ([, value]) => `${JSON.stringify({ values: [{ value: renewed(value) }, { value }] })}\n`;
    const list = Array.from(stable.matchAll(/^Note: (.*)/gm), group).join('');
    return ['spellings', 'r', 'Note', '--apply', file('list.jsonl', list)];
  }),
  extract: only(['records', 'repeats', 'attributes'], () => ['extract', 'r', 'Note', '--into', 'notes']),
  attach: only(['records', 'repeats'], ({ qdb, file, folder, schema, size, count }) => {
    file('r/Schema', `${schema}Scan type file *\n`);
    qdb('index', 'r');
    mkdirSync(join(folder, 'scans'));
    for (let at = 0; at < size; at++) file(`scans/c${1 + (at % count)}_${at}.pdf`, `${at}`);
    return ['attach', 'r', 'Scan', 'scans', '--by', 'Code'];
  }),
  combine: () => ['combine', 'r', '1', '2'],
  delete: () => ['delete', 'r', '*', '--yes'],
  'sql select': () => ['sql', 'r', '-e', 'SELECT Note, count(*) FROM r_Note GROUP BY 1'],
  'sql update': () => ['sql', 'r', '-e', "UPDATE r_Note SET Note = Note || '.' WHERE _parent <= 2"],
  'schemamod --rename'({ file, schema }) {
    return ['schemamod', 'r', file('schema', schema.replace('Note*', 'Remark*')), '--rename', 'Note=Remark'];
  },
  'schemamod --split': only(IN_THE_TEXT, () => ['schemamod', 'r', '--split', 'Note=d']),
  'schemamod into a group': only(['records', 'repeats', 'attributes'], ({ file, schema }) => {
    return ['schemamod', 'r', file('schema', `${schema.replace('Note*', 'All ( Note*')} )`)];
  }),
  stab({ qdb }) {
    qdb('set', 'r', '#1', 'Note+=pending');
    return ['stab', 'r'];
  },
  merge: only(IN_THE_TEXT, ({ file, stable }) => {
    const theirs = stable.replaceAll('Code: c', 'Code: d');
    return ['merge', file('base', stable), file('ours', renewed(stable)), file('theirs', theirs), 'r/Stable'];
  }),
  'a hand edit'({ file, stable }) {
    file('r/Stable', stable.replaceAll('Code: c', 'Code: C'));
    return ['search', 'r', 'old', '--count'];
  },
  ...Object.fromEntries(
    Object.entries({ log: ['*'], diff: ['--since', '0'], undo: [] }).map(([name, args]) => [
      name,
      ({ qdb, query }) => {
        qdb('replace', 'r', query, '--in', 'Note', '--find', 'old', '--with', 'new');
        return [name, 'r', ...args];
      },
    ]),
  ),
  'undo the first': only(['history'], () => ['undo', 'r', '1']),
  'log --forget': only(['history'], () => ['log', 'r', '--forget', '#1']),
  lsp: { reads: () => client('typist.js') },
  serve: () => client('cataloguer.js'),
};
