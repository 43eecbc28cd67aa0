import { dirname, resolve, sep } from 'node:path';
import {
  CaptureTag,
  type Context,
  type FS,
  Liquid,
  LiquidError,
  type Template,
  toPromise,
  toValueSync,
  Value,
} from 'liquidjs';
import { QdbError } from '../../base/errors.js';
import { pointAt } from '../../base/point-at.js';
import { didYouMean } from '../../base/spelling.js';
import { capitalized } from '../../base/text.js';
import { KINDS, type Kind } from '../kinds.js';
import { isAbsent, listOf, Markup, textOf } from '../model/values.js';
import { isFileInside, MOST_TEMPLATE_BYTES, readTemplateText } from '../template-files.js';
import { type Names, NeedsRecord, ReportContext, type ReportRun } from './context.js';
import { LIST_FILTERS } from './list-filters.js';
import { VALUE_FILTERS } from './value-filters.js';

/** These would read a year as seconds from 1970, and move a date by the time zone. */
const UNFIT_FILTERS = ['date_to_xmlschema', 'date_to_rfc822', 'date_to_string', 'date_to_long_string'];

/** Its message names its place already. */
class PlacedError extends QdbError {}

/** What was captured has been escaped on the way. */
class MarkupCapture extends CaptureTag {
  override *render(context: Context): Generator<unknown, void, string> {
    yield* super.render(context);
    const scope = context.bottom() as Record<string, unknown>;
    scope[this.variable] = new Markup(String(scope[this.variable]));
  }
}

/** Everything that `{{ }}`, `echo` and `cycle` print passes here. */
function print(this: { context: Context }, value: unknown): string {
  const { kind, run } = this.context as ReportContext;
  const texts = listOf(value).map(textOf);
  run.budget.use(texts.reduce((length, text) => length + text.length + 1, 0));
  return value instanceof Markup ? value.text : kind.escape(texts);
}

/** Liquid, confined to a report's records and to the template's folders. */
export class Engine {
  readonly #liquid: Liquid;
  /** The names that the templates read so far look for in `vars`. */
  readonly variables = new Set(['heading']);
  /** What errors call each text that was read. Not all of Liquid's tokens know their file. */
  readonly #places = new Map<string, string>();

  constructor(
    private readonly run: ReportRun,
    folders: readonly string[],
  ) {
    const readFileSync = (file: string) => this.#note(readTemplateText(file), file);
    const fs: FS = {
      sep,
      dirname,
      resolve: (folder, name, ending) => resolve(folder, /\.\w+$/.test(name) ? name : name + ending),
      // Liquid asks this first, and it holds only for what exists.
      containsSync: isFileInside,
      contains: async (folder, file) => isFileInside(folder, file),
      existsSync: () => true,
      exists: async () => true,
      readFileSync,
      readFile: async (file) => readFileSync(file),
    };
    this.#liquid = new Liquid({
      fs,
      root: [...folders],
      extname: '.liquid',
      cache: true,
      locale: 'en',
      strictFilters: true,
      ownPropertyOnly: true,
      parseLimit: 2 * MOST_TEMPLATE_BYTES,
      outputEscape: print,
    });
    this.#liquid.registerTag('capture', MarkupCapture);
    for (const name of UNFIT_FILTERS) this.#liquid.unregisterFilter(name);
    for (const [name, filter] of Object.entries({ ...LIST_FILTERS, ...VALUE_FILTERS })) {
      this.#liquid.registerFilter(name, function (value, ...given) {
        // Liquid's `nil` is an object.
        return filter(this.context as ReportContext, value, ...given.map((one) => (isAbsent(one) ? null : one)));
      });
    }
  }

  /** `place` is what errors call it. */
  parse(source: string, place: string): Template[] {
    return this.#explaining(() => this.#liquid.parse(this.#note(source, place), place));
  }

  async render(template: Template[], kind: Kind, names: Names): Promise<string> {
    const context = new ReportContext(this.#liquid, this.run, kind, names);
    try {
      return await toPromise(this.#liquid.renderer.renderTemplates(template, context));
    } catch (error) {
      throw this.#explained(error);
    }
  }

  /** A template of plain text, without pictures, as a function. */
  wording(source: string, place: string): (names: Names) => string {
    const template = this.parse(source, place);
    return (names) =>
      this.#explaining(() => toValueSync(this.#liquid.renderer.renderTemplates(template, this.#plainContext(names))));
  }

  /** An expression with filters, as a function. */
  expression(source: string, place: string): (names: Names) => unknown {
    const value = this.#explaining(() => new Value(this.#note(source, place), this.#liquid), place);
    return (names) => this.#explaining(() => toValueSync(value.value(this.#plainContext(names))), place);
  }

  /** Whether the templates read so far have this in them. */
  mentions(name: string): boolean {
    return [...this.#places.keys()].some((source) => source.includes(name));
  }

  #plainContext(names: Names): ReportContext {
    return new ReportContext(this.#liquid, this.run, KINDS.txt, names, true);
  }

  #note(source: string, place: string): string {
    this.#places.set(source, place);
    for (const [, name] of source.matchAll(/\b(?:assign|capture|increment|decrement)\s+([\p{L}_][\p{L}\d_-]*)/gu)) {
      this.run.assigned.add(name!);
    }
    for (const [, name] of source.matchAll(/\bvars(?:\.|\[['"])([\p{L}\d_-]+)/gu)) this.variables.add(name!);
    return source;
  }

  #explaining<Result>(work: () => Result, place?: string): Result {
    try {
      return work();
    } catch (error) {
      throw this.#explained(error, place);
    }
  }

  /** With its place as `file:line:column`, and a caret under it. */
  #explained(error: unknown, place?: string): unknown {
    let cause = error as Error;
    while (LiquidError.is(cause) && cause.originalError) cause = cause.originalError;
    if (cause instanceof PlacedError) return cause;
    const code = cause instanceof QdbError ? cause.code : 'usage';
    const message = this.#reworded(cause);
    if (!LiquidError.is(error)) return new QdbError(code, `${place ?? 'The template'}: ${message}`);
    const { input, begin: start, end, file = this.#places.get(input) ?? place ?? 'The template' } = error.token;
    const { line, column, excerpt } = pointAt(input, { start, end });
    return new PlacedError(code, `${file}:${line}:${column}: ${message}\n${excerpt}`, { cause });
  }

  #reworded(cause: Error): string {
    if (cause instanceof QdbError) return cause.message;
    if (cause instanceof NeedsRecord) {
      return `No record is at hand for "${cause.message}". Inside {% for record in records %}, write record.NAME.`;
    }
    if (cause instanceof RangeError) return 'The template is past its limit of size or depth.';
    const message = cause.message.replace(/(, file:.*)?, line:\d+, col:\d+$/s, '');
    const [, filter] = /^undefined filter: (.*)/.exec(message) ?? [];
    if (filter) return `Unknown filter "${filter}".${didYouMean(filter, Object.keys(this.#liquid.filters))}`;
    const [, tag] = /^tag "(.*)" not found/.exec(message) ?? [];
    if (tag) return `Unknown tag "${tag}".${didYouMean(tag, Object.keys(this.#liquid.tags))}`;
    const [, part] = /^ENOENT: Failed to lookup (".*") in "/s.exec(message) ?? [];
    if (part) return `There is no part ${part}. A template can read only files in its own folder.`;
    return `${capitalized(message)}.`;
  }
}
