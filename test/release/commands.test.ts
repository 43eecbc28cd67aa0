import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/command-list.js';
import { flagName, SHARED_OPTIONS, takesValue } from '../../src/cli/framework/command.js';
import { root, run } from '../support/scratch.js';
import { BROKEN, expectPromised, storedCopy, words } from './support.js';

const FORMAT = '--format=table|records|numbers|json|jsonl|csv';
const QBIC = '-d/--database= -c/--catalog= -e/--env=…';
const READING = '--dry-run --schema= --encoding= --date-order=mdy|dmy --years-from=';

/**
 * Under each command's name and its programs: its arguments in order, then its flags. A flag with `=` takes a value,
 * or one of those choices, and `…` marks what may be repeated.
 */
const RELEASED = {
  'new newdb qnewdb': '<relation> --schema=',
  search: `<relation> [query…] ${FORMAT} --limit= --print=… --sheet= --sort=… --count --facet=… --explain --public`,
  's qs': `<relation> -p/--records -n/--count ${FORMAT} --limit= --print=…`,
  sample: `<relation> [query…] ${FORMAT} -n/--limit= --print=… --sheet= --seed=`,
  duplicates: `<relation> [query…] ${FORMAT} --limit= --print=… --sheet= --by=…`,
  'add qadd': '<relation> [values…] --edit --print-template --resume= --tcl',
  'edit qedit': `<mode> <relation> [query…] -a -o -! -f -r -n -nr -sr ${FORMAT} --limit= --resume= --yes --dry-run`,
  set: '<relation> <query> <changes…> --dry-run',
  replace: '<relation> <query…> --in=… --find= --with= --regex --ignore-case --dry-run',
  combine: '<relation> <numbers…> --dry-run',
  attach: '<relation> <attribute> <folder> --by= --dry-run',
  spellings: '<relation> <attribute> [query…] --format=list|json|jsonl --limit= --review --apply= --dry-run',
  extract: '<relation> <attribute> --into= --with=… --by= --dry-run',
  delete: '<relation> <query…> --yes --dry-run',
  check: '<relation> --relink --in=… --dry-run',
  log: '<relation> [query…] -n/--limit= --format=text|jsonl --forget-before= --forget=',
  diff: '<relation> --since= --operation= --format=text|jsonl',
  undo: '<relation> [operation] --dry-run',
  redo: '<relation> --dry-run',
  'stab qstab qstall': '<relation> --prefer=stable|changes',
  serve:
    '<relations…> --port= --host= --allow-host=… --write --token= --read-only --time-limit= --public --picture-size= --share-iiif',
  'index qindex': '<relation> --full --memory= --neighbors=',
  'keys qkeys': '<relation>',
  info: '<relation> --format=text|json',
  dump: '<relation> <what>',
  model: '[action] [source] --size= --mean= --std= --embedding= --feature=neural|meaning',
  import: `
    <relation> [source…] ${READING} --key= --split=… --type=… --rename=… --drop=… --missing=… --pictures= --table=
    --format=csv|tsv|xlsx|json|jsonl|rec|presentation|classic --delimiter= --decimal=point|comma --header-line=
    --footer-rows= --quoting=on|off --repeated-headings=join|apart --edtf=… --skip-hidden --links --year-cells
    --prefer=sheet|relation --keep-broken-links`,
  export: `
    <relation> [query…] --format=csv|tsv|xlsx|json|jsonl|rec|sqlite|presentation|classic -o/--output= --limit=
    --print=… --sort=… --ids --bom --for-editing --public`,
  'conv qconv': `<source> <relation> ${READING}`,
  'sql qsql': `<relations…> -e/--execute=… ${FORMAT} --public --dry-run`,
  report: `
    <relation> [query…] -t/--template= --list -o/--output= --each --name= --force --limit= --sort=… --print=…
    --group-by=… --total=… --compute=… --per= --role=… --var=… --text= --public`,
  publish: '<relations…> -o/--output= --url= --picture-size= --iiif= --title= --text= --dc=… --documents',
  'schemamod qschemamod':
    '<relation> [schema] --rename=… --drop=… --split=… --into=… --from= --dry-run --type=… --setting=…',
  merge: '[base] [ours] [theirs] [path] --setup=',
  'QbMkDbs QbMkDbs': `
    [images…] ${QBIC} -f/--feature=… -l/--list=… --increment --update --force-update --delete --part= --mask=
    --remove-feature=… --list-keys --drop-catalog --sampler= --list-samplers --drop-sampler=`,
  'QbQBE QbQBE': `
    ${QBIC} -f/--feature=… -i/--key= -I/--image= --picker= --sampler= --mask= --keywords= --within= --parts
    -n/--limit= --print-query --query= -F/--dump= -l/--list-features -L/--list-all-features -r/--random`,
  'QbMkThmb QbMkThmb': `[image] [thumb] ${QBIC} -l/--list= -o/--output= -s/--suffix= -t/--true-color`,
  'QbDumpDb QbDumpDb': `[classes…] ${QBIC} -f/--feature=… --sampler=`,
  lsp: '--stdio',
  completion: '',
};

/** A line for each thing that a script could rely on, so that a new choice or short flag takes nothing away. */
function promisesOf([name, ...programs], usage) {
  const promises = usage.flatMap((word, at) => {
    if (!word.startsWith('-')) return `argument ${at + 1} is ${word}`;
    const [, short, flag, choices] = /^(?:(-\w)\/)?([^=]+=?…?)(.*)/.exec(word);
    const ofChoices = choices ? choices.split('|').map((choice) => flag + choice) : [];
    return [flag, ...(short ? [`${short} is ${flag}`] : []), ...ofChoices];
  });
  return ['exists', ...programs.map((program) => `is also ${program}`), ...promises].map(
    (one) => `qdb ${name}: ${one}`,
  );
}

function usageOf(command) {
  const places = Object.entries(command.arguments).map(([key, { optional, many }]) => {
    const name = many ? `${key}…` : key;
    return optional ? `[${name}]` : `<${name}>`;
  });
  const flags = Object.entries({ ...command.options, ...SHARED_OPTIONS }).map(([key, option]) => {
    const value = takesValue(option) ? `=${option.many ? '…' : ''}${option.choices?.join('|') ?? ''}` : '';
    return `${option.short ? `-${option.short}/` : ''}--${flagName(key)}${value}`;
  });
  return [...places, ...Object.values(command.arguments).flatMap(({ ownFlags = [] }) => ownFlags), ...flags];
}

test('every command has its released names, arguments and flags', async () => {
  const present = [];
  for (const { name, programs = [], load } of COMMANDS) {
    present.push(...promisesOf([name, ...programs], usageOf((await load()).default)));
  }
  const promised = Object.entries(RELEASED).flatMap(([names, usage]) =>
    promisesOf(words(names), words(`${usage} --plugin=…`)),
  );
  expectPromised(present, promised);

  const { bin } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  expectPromised(Object.keys(bin), ['qdb', ...Object.keys(RELEASED).flatMap((names) => words(names).slice(1))]);
});

const qdb = (line, input) => run('qdb', words(line), { cwd: storedCopy(), input });

test.each([
  [0, '--version'],
  [0, 'search -h'],
  [0, 'search museum nothing'],
  [0, 'check dates'],
  [0, 'edit list dates'],
  // What `qdb merge --setup` has put in users' git settings.
  [0, 'merge -- abandoned/Stable abandoned/Stable interrupted/Stable abandoned/Stable'],
  [1, 'check museum'],
  [1, 'search nowhere'],
  [1, 'add museum Count=many'],
  [1, 'stab museum'],
  [2, 'search museum Titel:x'],
  [2, 'search museum --nothing'],
  [2, 'nothing'],
])('the exit status is %i after qdb %s', (status, line) => {
  expect(qdb(line).status, BROKEN).toBe(status);
});

test.each([
  ['search museum #2 or #9 --format numbers', '2 9\n'],
  ['search museum #2 or #9 --count', '2\n'],
  ['search museum #2', '%0 V 2\nTitle: After the change\n\n'],
  [
    'search museum #1 --print Count,Price,Subject,Contributor.Role --format jsonl',
    '{"_id":1,"Count":9007199254740993,"Price":12.5,"Subject":["sea","boat, sailing"],"Contributor":[{"Role":"artist"},{"Role":"printer"}]}\n',
  ],
  [
    'search museum Image:like(#1) --limit 1 --print Title --format csv',
    '_id,_distance,"The ""title"" \\ caption"\n1,0,Harbour at Dusk\n',
  ],
  ['s museum -n', '1\n0\n', 'harbour\nnothing\n'],
  ['add museum', '25\n26\n', 'Title: One\n\nTitle: Two\n'],
  ['add -tcl museum', '25\n', 'Title,1 One\n'],
  [
    'sql museum --format csv',
    'Role\nartist\n',
    'SELECT Role FROM museum_Contributor WHERE _parent = 1 AND _position = 1;',
  ],
  ['QbQBE -f QbColorFeatureClass -i rose.png -n 1', 'rose.png 0.000000\n'],
  ['check museum', expect.stringMatching(/^(museum\/[^:\n]+:\d+: .+\n)+$/)],
])('qdb %s prints what scripts read', (line, output, input = '') => {
  expect(qdb(line, input).stdout, BROKEN).toEqual(output);
});

const [number, text] = [expect.any(Number), expect.any(String)];

test.each([
  ['search museum Image:like(#1) --limit 1', [{ _id: 1, _distance: 0, Title: 'Harbour at Dusk' }]],
  ['search museum --facet Subject --limit 1', [{ value: 'boat, sailing', count: 1 }]],
  ['search museum #1 --facet Type,Price', [{ attribute: 'Type', value: 'drawing', count: 1 }, { attribute: 'Price' }]],
  ['search museum sea harbour --explain', { label: text, count: 1, steps: [{ label: text, count: 1, steps: [] }, {}] }],
  ['sample museum #1', [{ _id: 1, Title: 'Harbour at Dusk' }]],
  ['export museum #2', [{ Title: 'After the change' }]],
  [
    'info museum',
    {
      records: 18,
      nextNumber: 25,
      pending: { changes: 4, additions: 6 },
      unnumbered: 5,
      recordsWithMistakes: number,
      keywords: { folder: text, bytes: number, builtAt: text, reindexed: number },
      pictures: {
        pictures: 5,
        regions: 3,
        unreadable: number,
        features: expect.arrayContaining([
          expect.objectContaining({
            name: 'texture',
            version: number,
            kept: true,
            weight: number,
            analysed: 0,
            changedRecords: number,
            bytes: number,
          }),
        ]),
      },
    },
  ],
])('qdb %s --format json has the released shape', (line, shape) => {
  expect(JSON.parse(qdb(`${line} --format json`).stdout), BROKEN).toMatchObject(shape);
});

test('qdb duplicates --format json has the released shape', () => {
  const cwd = storedCopy();
  run('qdb', words('add museum Title=Copy Image=pictures/red-blue.png'), { cwd });
  const { stdout } = run('qdb', words('duplicates museum #1 or #25 --print Subject --format json'), { cwd });
  expect(JSON.parse(stdout), BROKEN).toMatchObject([
    { _group: 1, _id: 1, _picture: 1, _path: 'pictures/red-blue.png', Subject: ['sea', 'boat, sailing'] },
    { _group: 1, _id: 25, _picture: 1, _path: 'pictures/red-blue.png', Subject: ['new', 'unsorted'] },
  ]);
});
