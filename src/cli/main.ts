import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { QdbError } from '../base/errors.js';
import { didYouMean } from '../base/spelling.js';
import { quoted } from '../base/text.js';
import { packageFile } from '../system/assets.js';
import { shellWord } from '../system/shell-word.js';
import { COMMANDS, COMMANDS_BY_JOB } from './command-list.js';
import { CommandLineError } from './framework/command.js';
import { describeFailure } from './framework/failure.js';
import { commandHelp, completions, programHelp } from './framework/help.js';
import { readCommandLine } from './framework/read-command-line.js';
import { tellHowToUndo } from './history/own-operations.js';
import { flush, printLine, tell } from './terminal/output.js';
import { OutputClosed } from './terminal/streams.js';
import { OPEN_OPTIONS } from './with-relation.js';

const version = () => JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).version;
const findCommand = (name = '') => COMMANDS.find((entry) => entry.name === name || entry.programs.includes(name));

/** Runs one command line. The launchers in `bin/` call it; `program` is the classic name that it was started under. */
export function main(program: string | undefined, words: readonly string[]): void {
  process.on('uncaughtException', fail);
  // Pictures are decoded in libuv's threads, of which there are otherwise four on any machine.
  process.env.UV_THREADPOOL_SIZE ??= String(Math.max(4, availableParallelism()));
  dispatch(program === undefined ? words : [program, ...words], program)
    .then(flush)
    .catch(fail);
}

async function dispatch([name, ...words]: readonly string[], program?: string): Promise<void> {
  if (name === '--version') return printLine(version());
  if (name?.startsWith('--plugin')) {
    // It may stand before the command too.
    const flag = [name, ...words.splice(0, name === '--plugin' ? 1 : 0)].join('=');
    const at = words.findIndex((word, index) => !word.startsWith('--plugin') && words[index - 1] !== '--plugin');
    if (at >= 0) return dispatch(words.toSpliced(at + 1, 0, flag), program);
  }
  if (name === '--get-yargs-completions') return printCompletions(words);
  if (name === undefined) throw new QdbError('usage', programHelp(COMMANDS_BY_JOB));
  if (name === 'help' || name === '--help' || name === '-h') {
    if (words[0]?.match(/^\w/) && words[0] !== 'help') return dispatch([words[0], '--help'], program);
    return printLine(programHelp(COMMANDS_BY_JOB));
  }
  const entry = findCommand(name);
  if (!entry) {
    const names = [...COMMANDS.flatMap((known) => [known.name, ...known.programs]), '--help', '--version'];
    const later = words.find(findCommand);
    const hint = didYouMean(name, names) || (later ? ` The command comes first: qdb ${later} …` : '');
    throw new QdbError('usage', `Unknown command ${quoted(name)}.${hint}\nSee "qdb --help".`);
  }
  const command = (await entry.load()).default;
  const called = program ?? `qdb ${name}`;
  try {
    const request = readCommandLine(command, words, tell);
    if ('asks' in request)
      return printLine(request.asks === 'help' ? await commandHelp(entry, command, called) : version());
    const plugins = request.given.plugin as unknown as string[];
    if (plugins.length > 0) await (await import('./plugins.js')).loadPlugins(plugins);
    OPEN_OPTIONS.origin.command = [called, ...words.map(shellWord)].join(' ');
    await command.run(request.given);
    // QBIC's programs print what they always did.
    if (!entry.name.startsWith('Qb')) tellHowToUndo(entry.name);
  } catch (error) {
    if (error instanceof CommandLineError) error.message += `\nSee "${called} --help".`;
    throw error;
  }
}

async function printCompletions(line: readonly string[]): Promise<void> {
  const command = line.length > 2 ? (await findCommand(line[1])?.load())?.default : undefined;
  for (const completion of await completions(COMMANDS, command, line)) printLine(completion);
}

function fail(error: unknown): never {
  if (error instanceof OutputClosed) process.exit();
  const { message, status } = describeFailure(error);
  try {
    flush();
  } catch {
    // The first failure is the one to report.
  }
  tell(message);
  process.exit(status);
}
