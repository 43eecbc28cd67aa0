import { existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { catalog, keptFile, STABLE, scriptedEditor } from '../support/editing.js';
import { writeFiles } from '../support/scratch.js';
import { hasTerminal, onTerminal } from '../support/terminal.js';

const edit = ({ start }, editor, ...words) => start('qedit', ['e', 'art', ...words], editor);

test('only what was edited is stored, and an old mistake does not block it', () => {
  const art = catalog();
  const editor = scriptedEditor((text) => text.replace('Title: Mill', 'Title: Old Mill\nSeen: this year\n# checked'));
  expect(edit(art, editor, 'sea')).toMatchObject({ status: 0, stderr: expect.stringContaining('1 record changed.') });
  expect(readdirSync(join(art.folder, 'Changes'))).toEqual(['2']);
  expect(art.text()).toBe(
    STABLE.replace('Title: Mill', `Title: Old Mill\nSeen: ${new Date().getFullYear()}\n# checked`),
  );
});

test('a rejected edit reopens with each error above its line, and no note is stored', () => {
  const art = catalog();
  const editor = scriptedEditor(
    (text) => text.replace('1839', '18x9').replace('Title: Storm', 'Title: Storm\nCode: b'),
    (text) => text.replace('Year: 18x9', 'Year: 1840'),
    (text) => text.replace('Code: b', 'Code: C'),
  );
  expect(edit(art, editor).status).toBe(0);
  const [, second, third] = editor.shown();
  expect(second).toContain('#qdb> ERROR: Year must be a whole number, but is "18x9"\nYear: 18x9\n');
  expect(third.match(/ERROR: .*\n.*/g)).toEqual(['ERROR: Code must be unique, but record 2 also has "b"\nCode: b']);
  expect(art.text()).toBe(STABLE.replace('1839', '1840').replace('Title: Storm', 'Title: Storm\nCode: C'));
});

test('giving up keeps the text, and resuming it later overwrites nobody', () => {
  const art = catalog();
  const { status, stderr } = edit(
    art,
    scriptedEditor((text) => text.replace('1850', 'late')),
    '#3',
  );
  const kept = keptFile(stderr);
  const [, line] = /:(\d+): Year must/.exec(stderr);
  expect(status).toBe(1);
  expect(readFileSync(kept, 'utf8').split('\n')[line - 1]).toBe('Year: late');
  expect(art.text()).toBe(STABLE);

  art.qdb('set', '#3', 'Title=Gale');
  const mend = scriptedEditor((text) => text.replace('Year: late', 'Year: 1851'));
  expect(edit(art, mend, '--resume', kept).stderr).toContain('Someone else has changed record 3');
  expect(art.text('#3')).toBe('%0 V 3\nTitle: Gale\nYear: 1850\n');
  expect(art.qdb('add', '--resume', kept).stderr).toContain('an edit of stored records');

  const settle = scriptedEditor((text) => text.replace('? no', '? yes').replace('\nTitle: Storm', '\nTitle: Gale'));
  expect(edit(art, settle, '--resume', kept).status).toBe(0);
  expect(settle.shown()[0]).toContain('#qdb> -Title: Gale\n');
  expect(art.text('#3')).toBe('%0 V 3\nTitle: Gale\nYear: 1851\n');
  expect(existsSync(kept)).toBe(false);
});

test('others can write while the editor is open, and their change is not overwritten', () => {
  const art = catalog();
  const clashing = scriptedEditor(
    (text) => qdb('set', 'art', '#3', 'Year=1') && text.replace('Storm', 'Gale').replace('Harbour', 'Port'),
    (text) => `${text}Notes: saved again\n`,
  );
  const { status, stderr } = edit(art, clashing);
  expect(status).toBe(1);
  expect(readFileSync(keptFile(stderr), 'utf8')).toContain('\nTitle: Gale\n');
  expect(art.text()).toBe(STABLE.replace('1850', '1'));

  const apart = scriptedEditor((text) => qdb('set', 'art', '#3', 'Year=2') && text.replace('Harbour', 'Port'));
  expect(edit(art, apart).status).toBe(0);
  expect(art.text()).toBe(STABLE.replace('1850', '2').replace('Harbour', 'Port'));
});

test('a record that is taken out stays, "%0 I" deletes, and a bare "%0 V" adds', () => {
  const art = catalog();
  const editor = scriptedEditor(() => '%0 I 2\nTitle: Mill\n\n%0 V\nTitle: New\n');
  expect(edit(art, editor).stdout).toBe('4\n');
  expect(art.qdb('search', '--format', 'numbers').stdout).toBe('1 3 4\n');
  expect(art.text('#4')).toBe('%0 V 4\nTitle: New\nKind: print\n');
});

test.each([
  ['a blank line in a record', (text) => text.replace('Year: 1850', '\nYear: 1850'), 'belong to no record'],
  ['a copy of a record', (text) => `${text}\n%0 V 3\nTitle: Copy\n`, 'Record 3 stands here twice'],
  ['the number of another record', (text) => text.replace('%0 V 3', '%0 V 1'), 'Record 1 was not opened'],
  ['an emptied record', () => '%0 V 3\n', 'has no values left'],
])('%s is refused', (_, step, message) => {
  const art = catalog();
  expect(edit(art, scriptedEditor(step), '#3')).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
  expect(art.text()).toBe(STABLE);
});

test('values and comments that look like syntax or like our notes come back unchanged', () => {
  const record = '%0 V 1\n#qdb> mine\n##qdb> too\nTitle: x\nNotes: a\n+\n+ %0 V 9\n+ #qdb> x\n+ + x\n+ Title: y\n';
  const art = catalog({ Stable: record });
  const editor = scriptedEditor((text) => text.replace('Title: x', 'Title: z').replaceAll('\n', '\r\n'));
  edit(art, editor);
  expect(art.text()).toBe(record.replace('Title: x', 'Title: z'));
});

test('an editor that fails saves nothing, and what it wrote is kept', () => {
  const art = catalog();
  const { env } = scriptedEditor((text) => {
    process.exitCode = 3;
    return text.replace('Storm', 'Gale');
  });
  const failed = edit(art, { env: { VISUAL: env.EDITOR, EDITOR: 'true' } });
  expect(failed).toMatchObject({ status: 1, stderr: expect.stringContaining('ended with status 3') });
  expect(readFileSync(keptFile(failed.stderr), 'utf8')).toContain('Title: Gale');
  expect(edit(art, { env: { EDITOR: 'no-such-editor' } }).stderr).toMatch(
    /could not be started.*Nothing was saved.\n$/,
  );
  expect(art.text()).toBe(STABLE);
});

test('a script that never gets it right is not run for ever', () => {
  const { status, stderr } = edit(catalog(), { env: { EDITOR: 'echo "Year: x" >>' } }, '#3');
  expect(status).toBe(1);
  expect(readFileSync(keptFile(stderr), 'utf8').match(/^Year: x/gm)).toHaveLength(5);
});

test("a relation's name is never read by a shell", () => {
  const { start, cwd, folder } = catalog();
  const name = `it's "$(echo art)"`;
  renameSync(folder, join(cwd, name));
  const editor = scriptedEditor((text) => text.replace('Storm', 'Gale'));
  expect(start('qedit', ['e', name, '#3'], editor).stderr).toContain('1 record changed.');
});

test.runIf(hasTerminal)('a Ctrl-C that the editor takes for itself does not end the edit', async () => {
  const art = catalog();
  const script = `trap 'sed -i s/Storm/Gale/ "$1"; exit 0' INT; echo ready; while :; do sleep 0.1; done`;
  writeFiles(art.cwd, { editor: script });
  const env = { ...art.env, EDITOR: `sh "${join(art.cwd, 'editor')}"` };
  const terminal = onTerminal('qedit', ['e', art.folder, '#3'], { env });
  await terminal.shows(/ready/);
  terminal.type('\x03');
  expect((await terminal.ended).status).toBe(0);
  expect(art.text('#3')).toContain('Title: Gale');
});
