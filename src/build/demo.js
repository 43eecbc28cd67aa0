// `npm start`: one query by words and a picture on the sample flags.
import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './sources.js';

const SHEET = 'demo/flags.png';
const words = ['search', 'relations/flags', 'africa and like(#48)', '--limit', '10'];
words.push('--format', 'table', '--print', 'Name,Adopted,Colour', '--sheet', SHEET);

mkdirSync(join(root, 'demo'), { recursive: true });
console.log('The African flags that look most like Mali’s, which is record 48:\n');
console.log(`$ node bin/qdb ${words.map((word) => (word.includes(' ') ? `"${word}"` : word)).join(' ')}\n`);
const { status } = spawnSync(process.execPath, ['bin/qdb', ...words], { cwd: root, stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);
console.log(`\nThe contact sheet is ${join(root, SHEET)}`);
console.log('Next, try: node bin/qdb search relations/flags "color(red 50%, white 50%)"');
