import { parseArgs } from 'node:util';
import { QdbError } from '../../base/errors.js';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import { type Command, flagName, type Option, SHARED_OPTIONS, takesValue } from './command.js';

type Request = { readonly asks: 'help' | 'version' } | { readonly given: Parameters<Command['run']>[0] };

const EVERYWHERE: Record<string, Option> = { help: { describe: '', short: 'h' }, version: { describe: '' } };

/** Hides a leading dash from the parser. No command line can hold this character. */
const SHIELD = '\0';
const unshield = (word: string) => word.replace(SHIELD, '');

/** Reads the words after the command's name. `called` is how the user named the command, for messages. */
export function readCommandLine(
  command: Command,
  words: readonly string[],
  called: string,
  warn?: (message: string) => void,
): Request {
  const refuse = (message: string) => new QdbError('usage', `${message}\nSee "${called} --help".`);
  const flags = new Map(
    Object.entries({ ...EVERYWHERE, ...SHARED_OPTIONS, ...command.options }).map(([key, option]) => [
      flagName(key),
      { key, option },
    ]),
  );
  const tokens = tokenize(command, flags, words);
  const asks = (['help', 'version'] as const).find((name) =>
    tokens.some((token) => token.kind === 'option' && token.name === name),
  );
  if (asks) return { asks };

  const given: Record<string, unknown> = {};
  for (const { key, option } of flags.values()) {
    given[key] = !takesValue(option) ? false : option.many ? [] : undefined;
  }
  const known = [...flags.keys()].map((name) => `--${name}`);
  const flagsEnd = tokens.find(({ kind }) => kind === 'option-terminator')?.index ?? words.length;
  const positionals: string[] = [];
  for (const token of tokens) {
    if (token.kind === 'positional') positionals.push(unshield(token.value));
    if (token.kind === 'positional' && token.index < flagsEnd && isMistypedFlag(token.value, command, known)) {
      const word = unshield(token.value);
      const doubt = `${word} is no flag here: in a query it means "not ${word.slice(1)}".${didYouMean(`-${word}`, known)}`;
      // Taken as a query, `-n` or `-dry-run` would let a change go ahead that was meant as a trial.
      if ('dryRun' in command.options) throw refuse(`${doubt} If the query is meant, write "not".`);
      warn?.(doubt);
    }
    if (token.kind !== 'option') continue;
    const flag = flags.get(token.name);
    if (!flag) {
      const typed = words[token.index]!.split('=')[0]!;
      throw refuse(`Unknown option ${typed}.${didYouMean(typed, known)}`);
    }
    // `--sheet --count` is a forgotten value, not a file of that name.
    const forgotten = !token.inlineValue && token.value?.startsWith('--');
    const text = token.value === undefined || forgotten ? undefined : unshield(token.value);
    const value = optionValue(flag.option, token.rawName, text, refuse);
    if (flag.option.many) (given[flag.key] as unknown[]).push(value);
    else given[flag.key] = value;
  }

  for (const [key, argument] of Object.entries(command.arguments)) {
    // An empty word is most likely an unset shell variable, and as a path would mean the current folder.
    if (!argument.optional && (argument.many ? positionals.length === 0 : !positionals[0]))
      throw refuse(`Missing <${key}>: ${argument.describe}.`);
    given[key] = argument.many ? positionals.splice(0) : positionals.shift();
  }
  if (positionals.length > 0) throw refuse(`Unexpected argument ${quoted(positionals[0]!)}.`);
  return { given: given as Parameters<Command['run']>[0] };
}

/** Whether a word that goes to the query is one letter after a dash, or a long flag that lacks a dash. */
function isMistypedFlag(shielded: string, command: Command, known: readonly string[]): boolean {
  if (!shielded.startsWith(SHIELD)) return false;
  const word = unshield(shielded);
  if (Object.values(command.arguments).some(({ ownFlags }) => ownFlags?.includes(word))) return false;
  const letters = (flag: string) => flag.replaceAll('-', '');
  return /^-[a-z]$/i.test(word) || known.some((flag) => letters(flag) === letters(word));
}

function tokenize(command: Command, flags: Map<string, { option: Option }>, words: readonly string[]) {
  const options: Record<string, { type: 'string' | 'boolean'; short?: string }> = {};
  const shortFlags = new Set<string>();
  for (const [name, { option }] of flags) {
    options[name] = { type: takesValue(option) ? 'string' : 'boolean', ...(option.short && { short: option.short }) };
    if (option.short) shortFlags.add(`-${option.short}`);
  }
  const dashes = Object.values(command.arguments).some((argument) => argument.dashes);
  const isWord = (word: string) =>
    dashes && word.startsWith('-') && !/^--([a-z]|$)/i.test(word) && !shortFlags.has(word);
  const args = words.map((word) => (isWord(word) ? SHIELD + word : word));
  return parseArgs({ args, options, strict: false, tokens: true }).tokens;
}

function optionValue(option: Option, flag: string, text: string | undefined, refuse: (message: string) => Error) {
  if (!takesValue(option)) {
    if (text !== undefined) throw refuse(`${flag} takes no value.`);
    return true;
  }
  const { choices } = option;
  if (text === undefined) throw refuse(`${flag} needs a value: ${choices?.join(', ') ?? option.value}.`);
  if (choices) {
    const choice = choices.find((candidate) => candidate.toLowerCase() === text.toLowerCase());
    if (choice !== undefined) return choice;
    throw refuse(`${flag} must be one of ${choices.join(', ')}, but is ${quoted(text)}.${didYouMean(text, choices)}`);
  }
  return option.parse ? option.parse(text, flag) : text;
}
