import { QdbError } from '../../base/errors.js';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import type { Attribute } from '../../schema/schema.js';
import type { ColumnType, ImportOptions } from '../import-options.js';
import type { Column } from '../incoming.js';
import { looseKey, nameFrom, namesFor } from './names.js';

/** What the flags that name columns say of each column. */
export class ColumnFlags {
  readonly #unused = new Set<string>();

  constructor(private readonly options: ImportOptions) {
    for (const flag of ['split', 'type', 'rename'] as const) {
      for (const name of Object.keys(options[flag] ?? {})) this.#unused.add(`${flag} ${name}`);
    }
    for (const flag of ['drop', 'edtf'] as const) {
      for (const name of options[flag] ?? []) this.#unused.add(`${flag} ${name}`);
    }
    if (Object.values(options.split ?? {}).includes(''))
      throw new QdbError('usage', "--split needs a separator: 'Subject=;'.");
  }

  split(column: Column, attribute?: Attribute): string | undefined {
    return this.#find('split', this.options.split, column, attribute?.path ?? this.rename(column));
  }

  type(column: Column): ColumnType | undefined {
    return this.#find('type', this.options.type, column, this.rename(column));
  }

  rename(column: Column): string | undefined {
    return this.#find('rename', this.options.rename, column);
  }

  drops(column: Column): boolean {
    return this.#lists('drop', column);
  }

  /** Whether its dates are in EDTF, by the flag or by its heading. */
  isEdtf(column: Column): boolean {
    return this.#lists('edtf', column) || /edtf/i.test(column.path);
  }

  #lists(flag: 'drop' | 'edtf', column: Column): boolean {
    return (
      this.#find(flag, Object.fromEntries((this.options[flag] ?? []).map((name) => [name, true])), column) ?? false
    );
  }

  /** A flag that named no column is a mistake. */
  refuseUnused(root: Column): void {
    const [unused] = this.#unused;
    if (unused) throw unknownColumn(`--${unused.split(' ')[0]}`, unused.slice(unused.indexOf(' ') + 1), root);
  }

  #find<T>(
    flag: string,
    given: Readonly<Record<string, T>> | undefined,
    column: Column,
    target?: string,
  ): T | undefined {
    const name = Object.keys(given ?? {}).find((key) => goesBy(column, key, target));
    if (name === undefined) return undefined;
    this.#unused.delete(`${flag} ${name}`);
    return given![name];
  }
}

export function goesBy(column: Column, name: string, target?: string): boolean {
  const key = looseKey(name);
  if ([column.path, column.heading, target].some((own) => own && looseKey(own) === key)) return true;
  return key.startsWith(looseKey(nameFrom(column))) && looseKey(namesFor(column.parent!.children).get(column)!) === key;
}

export function unknownColumn(flag: string, name: string, root: Column): QdbError {
  const headings = root.all.map((column) => column.path || nameFrom(column));
  const hint = didYouMean(name, headings) || ` There are: ${headings.slice(0, 30).join(', ')}.`;
  return new QdbError('usage', `${flag} names ${quoted(name)}, but there is no such column.${hint}`);
}
