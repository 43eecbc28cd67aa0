import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, scratch } from './scratch.js';

const SCHEMA = `Code unique
Title required alias name_of_work
Year type integer
Seen type date
Kind choices "print" "drawing" defaultvalue "print"
Subject*
Contributor ( Name required Role defaultvalue "artist" Phone* )*
Frame ( Width type real Wood )
Notes`;

export const STABLE = `%0 V 1
# bought at auction
Code: A
Title: Harbour
Year: 1839
Subject: sea
Subject: boat
Contributor:
  Name: Ann
  Role: artist
Contributor:
  Name: Bob
  Role: after

%0 V 2
Code: B
Title: Mill
Year: 18O5
Subject: Sea
Contributor:
  Name: Ann

%0 V 3
Title: Storm
Year: 1850
`;

/** A relation in a scratch folder, and the programs run beside it. */
export function catalog(files = {}) {
  const named = Object.entries({ Schema: SCHEMA, Stable: STABLE, ...files });
  const cwd = scratch(Object.fromEntries(named.map(([name, content]) => [`art/${name}`, content])));
  const env = { XDG_STATE_HOME: join(cwd, 'state'), VISUAL: '', EDITOR: '' };
  const start = (program, args, options = {}) =>
    run(program, args, { cwd, ...options, env: { ...env, ...options.env } });
  const qdb = (command, ...args) => start('qdb', [command, 'art', ...args]);
  return {
    cwd,
    env,
    folder: join(cwd, 'art'),
    start,
    qdb,
    file: (name) => readFileSync(join(cwd, 'art', name), 'utf8'),
    /** The text of the records that a query finds. */
    text: (query = '*') => qdb('search', query).stdout.slice(0, -1),
  };
}

/**
 * An EDITOR that does one step each time that it is started, and then quits without a change. A step is a function
 * from text to text, which may call `qdb(…)`. `shown()` gives the texts that it was started on.
 */
export function scriptedEditor(...steps) {
  const program = new URL('../../bin/qdb', import.meta.url);
  const folder = scratch({
    'the editor.cjs': `
      const fs = require('node:fs');
      const qdb = (...args) => require('node:child_process').execFileSync(process.execPath,
        [require('node:url').fileURLToPath(${JSON.stringify(program)}), ...args], { stdio: 'pipe' });
      const [, , log, file] = process.argv;
      const text = fs.readFileSync(file, 'utf8');
      const shown = fs.existsSync(log) ? JSON.parse(fs.readFileSync(log, 'utf8')) : [];
      fs.writeFileSync(log, JSON.stringify([...shown, text]));
      const step = [${steps.join(', ')}][shown.length];
      if (step) fs.writeFileSync(file, step(text));`,
  });
  const log = join(folder, 'log');
  return {
    env: { EDITOR: `"${process.execPath}" "${join(folder, 'the editor.cjs')}" "${log}"` },
    shown: () => (existsSync(log) ? JSON.parse(readFileSync(log, 'utf8')) : []),
  };
}

export function keptFile(stderr) {
  return /Your text is kept in (.*)/.exec(stderr)[1];
}
