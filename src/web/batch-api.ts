import type { ReplaceOptions, SpellingGroup } from '../index.js';
import type { ApiChange, ApiRecord } from './api.js';

// What the routes for cleaning take and give. docs/api.md describes them.

/** One change of many records. Without `ids`, it is made to all that the request's query finds. */
export interface BatchChange {
  readonly ids?: readonly number[];
  readonly assign?: readonly string[];
  readonly replace?: Pick<ReplaceOptions, 'in' | 'find' | 'with' | 'regex' | 'ignoreCase'>;
  /** The first value is the one that the others become. */
  readonly respell?: { readonly attribute: string; readonly values: readonly string[] };
  readonly combine?: readonly number[];
}

export interface BatchCounts {
  readonly changed: number;
  readonly deleted: number;
  /** Records of other relations, whose links change. */
  readonly elsewhere: number;
  readonly warnings: readonly string[];
}

export interface BatchPreview extends BatchCounts {
  /** Stands for exactly these changes of exactly these texts. */
  readonly mark: string;
  /** Of the first records. */
  readonly changes: readonly ApiChange[];
}

export interface Spellings {
  readonly total: number;
  readonly groups: readonly SpellingGroup[];
  readonly warnings: readonly string[];
}

export interface EnteredTwice {
  readonly total: number;
  /** A large group has only its first records. */
  readonly groups: readonly { readonly size: number; readonly records: readonly ApiRecord[] }[];
  readonly warnings: readonly string[];
}
