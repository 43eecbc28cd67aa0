import type { Progress } from '../base/reporter.js';
import type { SearchOptions } from '../query/answer.js';

export interface ReportOptions extends SearchOptions {
  /** Only the records that this finds. */
  readonly query?: string;
  /** The attributes to show, in place of those that the template would choose. */
  readonly attributes?: readonly string[];
  /** Attributes to group by, the outermost first. */
  readonly groupBy?: readonly string[];
  /** The attributes to add up. */
  readonly totals?: readonly string[];
  /** More columns, each a Liquid expression: `{ Area: 'Width | times: Height' }`. */
  readonly compute?: Readonly<Record<string, string>>;
  /** Takes a record once for each instance of this attribute. */
  readonly per?: string;
  /** Which attributes play a part, where the guess is wrong: `{ title: ['Caption'] }`. None turns a role off. */
  readonly roles?: Readonly<Record<string, readonly string[]>>;
  /** What the template reads as `vars.NAME`. */
  readonly variables?: Readonly<Record<string, string>>;
  /** The wording of a letter, postcard or mail: plain text, with attributes as in `{{ Title }}`. */
  readonly text?: string;
  /** Makes a file for each record. Text in its place is the pattern of their names, such as `{{ Title }}`. */
  readonly each?: boolean | string;
  /** Called for what the report goes on without, such as a missing picture or a mistyped number in a total. */
  readonly onWarning?: (message: string) => void;
  /** Called as pictures are drawn, which is most of the work. */
  readonly onProgress?: (progress: Progress) => void;
}

export interface ReportFile {
  /** Safe to join to a folder, and unlike the others of its report. */
  readonly name: string;
  readonly mediaType: string;
  readonly text: string;
}
