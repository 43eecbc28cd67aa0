import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { catalog, keptFile, STABLE, scriptedEditor } from '../support/editing.js';

test('arguments give a record with its defaults, repeats, groups and resolved dates', () => {
  const { start, file } = catalog();
  const values = ['NAME_OF_WORK=a=b', 'Subject=x', 'subject=y', 'Name=Cy', 'Phone=1', 'Phone=2', 'Contributor.Name=Di'];
  const added = start('qadd', [
    'art',
    ...values,
    'Role=after',
    'Frame.Wood=oak',
    'Seen=this year',
    'Notes=one\n%0 V 9',
  ]);
  expect(added).toMatchObject({ status: 0, stdout: '4\n' });
  expect(file('Additions/4')).toBe(`%0 V 4
Title: a=b
Seen: ${new Date().getFullYear()}
Kind: print
Subject: x
Subject: y
Contributor:
  Name: Cy
  Role: artist
  Phone: 1
  Phone: 2
Contributor:
  Name: Di
  Role: after
Frame:
  Wood: oak
Notes: one
+ %0 V 9
`);
  expect(file('Stable')).toBe(STABLE);
});

test('a name with no value turns its default off', () => {
  const { qdb, file } = catalog();
  qdb('add', 'Title=x', 'Kind=', 'Name=Cy', 'Role=');
  expect(file('Additions/4')).toBe('%0 V 4\nTitle: x\nContributor:\n  Name: Cy\n');
});

test.each([
  [['Year=1'], 1, 'Title is required'],
  [['Title=x', 'Code=a'], 1, 'Code must be unique, but record 1 also has "a"'],
  [['Titel=x'], 1, 'Did you mean "Title"?'],
  [['Title=x', 'Name=a', 'Name=b', 'Role=c', 'Role=d'], 1, 'This Contributor has its Role already'],
  [['Title=Two', 'words'], 2, '"words": Expected Name=value'],
])('%j is refused', (values, status, message) => {
  const { qdb, folder } = catalog();
  expect(qdb('add', ...values)).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
  expect(readdirSync(folder)).not.toContain('Additions');
});

test('standard input gives records under fresh numbers, with every comment', () => {
  const { start, text } = catalog();
  const input =
    '# first\r\n\r\n%0 V 1\r\nTitle: Zoë\r\n# why\r\nYear:\r\n\r\ntitle: Two\r\nKind: drawing\r\n\r\n# last';
  expect(start('qadd', ['art'], { input: Buffer.from(`\ufeff${input}`, 'utf16le') }).stdout).toBe('4\n5\n');
  expect(text('#4 or #5')).toBe(
    '%0 V 4\n# first\nTitle: Zoë\n# why\nKind: print\n\n%0 V 5\ntitle: Two\nKind: drawing\n# last\n',
  );
});

test('one bad record on standard input refuses all, and each problem has its line', () => {
  const { start, text } = catalog({ Stable: '%0 V 1\nCode: A\nTitle: x\n' });
  const input = 'Title: ok\nCode: N\n\nYear: x\nCode: A\n\nTitle: y\nstray\nCode: n\n\n%0 I 4\nTitle: gone\n';
  const { status, stderr } = start('qadd', ['art'], { input });
  expect(status).toBe(1);
  expect(stderr.match(/^standard input:\d+: \S+ \S+ \S+/gm)).toEqual([
    'standard input:4: Title is required',
    'standard input:4: Year must be',
    'standard input:5: Code must be',
    'standard input:8: "stray" is not',
    'standard input:9: Code must be',
    'standard input:11: "%0 I" marks',
  ]);
  expect(stderr).toContain('another new record also has "n"');
  expect(text()).toBe('%0 V 1\nCode: A\nTitle: x\n');
});

test("Qddb's two spellings give the same record, with seconds as a date", () => {
  const { start, file } = catalog();
  const presented = '$NUMBER$ = "1";\nTitle = "T" Seen = "86400" Contributor ( Name = "A" ) Contributor ( Name = "B" )';
  const tcl = 'Title,1 T\nSeen,1 86400\nContributor.Name,1.1 A\nContributor.Name,2.1 B\n';
  expect(start('qadd', ['art'], { input: presented }).stdout).toBe('4\n');
  expect(start('qadd', ['-tcl', 'art'], { input: tcl }).stdout).toBe('5\n');
  expect(file('Additions/4')).toMatch(/Seen: 1970-01-02\n.*Name: A\n.*Name: B\n/s);
  expect(file('Additions/5')).toBe(file('Additions/4').replace('V 4', 'V 5'));
  const refused = start('qadd', ['art', '--tcl'], { input: `${tcl}\nYear,1 5\n` });
  expect(refused.stderr).toContain('standard input, record 2: Title is required\nNothing was added.');
});

test('the template has the defaults, and neither its notes nor its blanks are stored', () => {
  const { start, file, cwd } = catalog();
  const editor = scriptedEditor((text) => text.replace('Title: ', 'Title: Dusk').replace('Kind: print', 'Kind:'));
  expect(start('qadd', ['art'], editor).stdout).toBe('4\n');
  expect(editor.shown()[0]).toMatch(/#qdb> one of: print, drawing\nKind: print\n.* {2}Role: artist\n/s);
  expect(file('Additions/4')).toBe('%0 V 4\nTitle: Dusk\n');
  expect(readdirSync(join(cwd, 'state/qdb/drafts'))).toEqual([]);
});

test('a printed template can be filled in and piped back', () => {
  const { start, qdb, file } = catalog();
  const template = qdb('add', '--print-template', 'Title=Dusk', 'Year=x').stdout;
  const line = template.split('\n').indexOf('Year: x') + 1;
  expect(start('qadd', ['art'], { input: template }).stderr).toContain(`standard input:${line}: Year must`);
  start('qadd', ['art'], { input: template.replace('Year: x', 'Year: 1') });
  expect(file('Additions/4')).toBe('%0 V 4\nTitle: Dusk\nYear: 1\nKind: print\n');
});

test('an untouched template, or empty input, adds nothing', () => {
  const { start, text } = catalog();
  for (const options of [scriptedEditor(), {}]) {
    expect(start('qadd', ['art'], options)).toMatchObject({
      status: 0,
      stdout: '',
      stderr: expect.stringContaining('Nothing was added'),
    });
  }
  expect(text()).toBe(STABLE);
});

test('a record that was given up is kept, and can be taken up again', () => {
  const { start, file } = catalog();
  const { status, stderr } = start('qadd', ['art', '--edit', 'Notes=an hour of typing'], scriptedEditor());
  const kept = keptFile(stderr);
  expect(status).toBe(1);
  expect(stderr).toContain(`qdb add art --resume ${kept}`);
  expect(readFileSync(kept, 'utf8')).toContain('#qdb> ERROR: Title is required\n');
  const editor = scriptedEditor((text) => text.replace('Title: ', 'Title: Dusk'));
  expect(start('qadd', ['art', '--resume', kept], editor).stdout).toBe('4\n');
  expect(file('Additions/4')).toBe('%0 V 4\nTitle: Dusk\nKind: print\nNotes: an hour of typing\n');
});
