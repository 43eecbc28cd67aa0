import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { QdbError } from '../../src/index.js';
import { endsOf, expectSound, SCENARIOS, stateOf } from './scenarios.js';
import { forEveryCall, intercepted, SYSTEMS, systemError, unsynced } from './support.js';

const ALL = Object.keys(SCENARIOS);
const SOME = process.env.FUZZ_RUNS ? ALL : ['a batch of two', 'create'];

describe.each([
  ['one call fails', ALL, false, 'Unix', 'ENOSPC'],
  ['the disk is full from some call on', SOME, true, 'Unix', 'ENOSPC'],
  ['one file stays in use on Windows', [...new Set([...SOME, 'stabilize'])], false, 'Windows', 'EBUSY'],
])('when %s, the error is clear and tells the truth about the state', (_, names, lasting, system, code) => {
  test.each(names)('%s', async (name) => {
    const { prepare, act } = SCENARIOS[name];
    const { before, after } = await endsOf(SCENARIOS[name]);
    await forEveryCall(async (isTurn) => {
      const folder = await prepare();
      let failed = '';
      const fileSystem = intercepted((number, call, [path]) => {
        if (!isTurn(path) && !(lasting && failed && call !== 'remove')) return;
        failed ||= `call ${number}: ${call} ${path}`;
        if (call === 'create') writeFileSync(path, '[{"na');
        throw systemError(code, call, path);
      }, SYSTEMS[system](unsynced));
      const error = await act(folder, fileSystem).then(
        () => undefined,
        (error) => error,
      );
      if (error) expect(error, failed).toBeInstanceOf(QdbError);
      await expectSound(folder, [!error || /change was made/.test(error.message) ? after : before], failed);
    });
  });
});

test('a drive without hard links takes every kind of write', async () => {
  const link = (path) => {
    throw systemError('EPERM', 'link', path);
  };
  for (const scenario of Object.values(SCENARIOS)) {
    const folder = await scenario.prepare();
    await scenario.act(folder, { ...unsynced, link });
    expect(await stateOf(folder)).toEqual((await endsOf(scenario)).after);
  }
});
