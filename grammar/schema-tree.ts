import type { Span } from './query-tree.js';

/** A name, a number, or a string without its quotes. */
export interface Literal extends Span {
  readonly text: string;
}

export const FLAG_OPTIONS = ['exclude', 'required', 'unique'] as const;
export const NAME_OPTIONS = ['type', 'alias'] as const;
export const STRING_OPTIONS = ['verbosename', 'format', 'separators', 'features'] as const;
export const LIST_OPTIONS = ['defaultvalue', 'defaultvalues', 'choices'] as const;
/** No attribute can have one of these names, in lower case. */
export const OPTIONS = [...FLAG_OPTIONS, ...NAME_OPTIONS, ...STRING_OPTIONS, ...LIST_OPTIONS] as const;
/** These are options only before quoted text, so an attribute can still have such a name. */
export const UNRESERVED_OPTIONS = ['role', 'access', 'by'] as const;
export type OptionName = (typeof OPTIONS)[number] | (typeof UNRESERVED_OPTIONS)[number];

/** The span is that of the option's name. `type link "people"` has two values. */
export interface OptionNode extends Span {
  readonly name: OptionName;
  readonly values: readonly Literal[];
}

export interface AttributeNode {
  readonly name: Literal;
  /** Whether something else stands before it on its line. */
  readonly midLine: boolean;
  readonly options: readonly OptionNode[];
  readonly children: readonly AttributeNode[];
  readonly repeats: boolean;
}

export interface SettingNode {
  readonly name: Literal;
  readonly value: Literal;
}

export interface SchemaTree {
  /** Those of the form `Name = value`. Qddb's phrases, such as `Use Cached Hashing`, are read and left out. */
  readonly settings: readonly SettingNode[];
  readonly attributes: readonly AttributeNode[];
}
