import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, scratch } from '../support/scratch.js';

const RECORDS = Array.from({ length: 5000 }, (_, at) => `%0 V ${at + 1}\nTitle: ${'long '.repeat(20)}${at}\n\n`).join(
  '',
);

/** Runs a shell line beside the relation `long`, and gives the status of the line's qdb program. */
function shell(line, place = 0) {
  const cwd = scratch({ 'long/Schema': 'Title', 'long/Stable': RECORDS });
  const env = { ...process.env, PATH: `${join(root, 'bin')}:${process.env.PATH}` };
  const script = `${line}; exit \${PIPESTATUS[${place}]}`;
  const { status, stdout, stderr } = spawnSync('bash', ['-c', script], { cwd, env, encoding: 'utf8', timeout: 60_000 });
  return { status, stdout, stderr };
}

test.each(['records', 'table', 'json', 'csv'])('a long listing of %s into head ends quietly', (format) => {
  const ended = shell(`qdb search long --format ${format} | head -1`);
  expect(ended).toEqual({ status: 0, stdout: expect.stringMatching(/^.+\n$/), stderr: '' });
});

test('qs stops reading endless queries when its reader has gone', () => {
  expect(shell('yes 17 2>/dev/null | qs long -n | head -1', 1)).toEqual({ status: 0, stdout: '1\n', stderr: '' });
});

test('a slow reader gets every byte, also through a pipe that does not block', () => {
  // Touching process.stdout is how Node sets a pipe not to block.
  const writer = `node -e 'process.stdout; process.argv = ["", "", "search", "long"]; require("${root}bin/launch.js")()'`;
  expect(shell(`qindex long 2>/dev/null; ${writer} | (sleep 1; cat)`)).toEqual({
    status: 0,
    stdout: RECORDS,
    stderr: '',
  });
});

test.runIf(existsSync('/dev/full'))('a full disk is a failure, not a short result', () => {
  expect(shell('qdb search long 17 > /dev/full')).toMatchObject({
    status: 1,
    stderr: 'Cannot write: the disk is full.\n',
  });
});
