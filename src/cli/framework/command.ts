import { QdbError } from '../../base/errors.js';

/** A word of the command line that is known by its position. It is always text, never a number. */
interface Argument {
  readonly describe: string;
  readonly optional?: true;
  /** Takes all the remaining words; only the last argument may. */
  readonly many?: true;
  /** Words such as `-venice` belong to it, in order, unless they are exactly one of the command's short flags. */
  readonly dashes?: true;
  /** Those of such words that the command reads as flags by itself. */
  readonly ownFlags?: readonly string[];
}

/** A flag: the key `dryRun` is typed `--dry-run`. With no `value` and no `choices` it is a switch. */
export interface Option {
  readonly describe: string;
  readonly short?: string;
  /** What its value is called in the help, such as `FILE`. */
  readonly value?: string;
  readonly choices?: readonly string[];
  /** Converts the value, or throws a usage error that names the flag. */
  readonly parse?: (text: string, flag: string) => unknown;
  /** Keeps every occurrence; otherwise the last one counts. */
  readonly many?: true;
}

type ArgumentValue<A> = A extends { many: true }
  ? string[]
  : A extends { optional: true }
    ? string | undefined
    : string;

type Parsed<O> = O extends { parse: (text: string, flag: string) => infer T }
  ? T
  : O extends { choices: readonly (infer Choice)[] }
    ? Choice
    : string;

type OptionValue<O> = O extends { value: string } | { choices: readonly string[] }
  ? O extends { many: true }
    ? Parsed<O>[]
    : Parsed<O> | undefined
  : boolean;

type Arguments = Readonly<Record<string, Argument>>;
type Options = Readonly<Record<string, Option>>;

/** What a command line says, under the keys of the arguments and options. */
type Given<A, O> = { [K in keyof A]: ArgumentValue<A[K]> } & { [K in keyof O]: OptionValue<O[K]> };

export interface Command<A extends Arguments = Arguments, O extends Options = Options> {
  readonly arguments: A;
  readonly options: O;
  /** Whole command lines, each with what it does. */
  readonly examples: readonly (readonly [line: string, meaning: string])[];
  /** Throws a `QdbError` to fail. To fail without a message, it sets `process.exitCode`. */
  run(given: Given<A, O>): Promise<void>;
}

/** Infers the types that `run` receives from the arguments and options. */
export function defineCommand<const A extends Arguments, const O extends Options>(command: Command<A, O>): Command {
  return command as unknown as Command;
}

/** A fault in the command line itself. The user is also pointed to the command's help. */
export class CommandLineError extends QdbError {
  constructor(message: string) {
    super('usage', message);
  }
}

/** A command as it is known before its file is loaded. */
export interface CommandEntry {
  readonly name: string;
  readonly summary: string;
  /** The programs in `bin/` that run it. Each also works after `qdb`. */
  readonly programs: readonly string[];
  load(): Promise<{ default: Command }>;
}

/** The flags that every command takes. */
export const SHARED_OPTIONS = {
  plugin: { value: 'FILE', many: true, describe: 'load picture features of your own from this module' },
} as const;

/** A command's own flags, then those of every command. */
export function allOptions(command?: Command): Options {
  const help = { short: 'h', describe: 'show this help' };
  return { ...command?.options, ...SHARED_OPTIONS, help, version: { describe: 'show the version' } };
}

/** `dry-run` for `dryRun`. */
export function flagName(key: string): string {
  return key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

export function takesValue(option: Option): boolean {
  return option.value !== undefined || option.choices !== undefined;
}
