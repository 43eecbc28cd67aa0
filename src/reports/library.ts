import type { Relation } from '../relation/relation.js';
import type { ReportFile, ReportOptions } from './report-options.js';

export { PAGE_POLICY } from './kinds.js';
export type { ReportFile, ReportOptions };

export interface ReportTemplate {
  readonly name: string;
  readonly description: string;
  readonly mediaType: string;
  /** Whether it is the relation's own. */
  readonly own: boolean;
}

/** The templates that `makeReport` knows by name: the relation's own, then the built-in ones. */
export async function reportTemplates(relation: Relation): Promise<ReportTemplate[]> {
  const { namedTemplates } = await import('./template-files.js');
  return namedTemplates(relation).map(({ name, description, kind, own }) => ({
    name,
    description,
    mediaType: kind.mediaType,
    own,
  }));
}

/**
 * Fills a template with records. It gives one file, or one for each record for mail and with `each`.
 * `template` is a name or, unless `readFiles` is false, a path.
 *
 * @example
 * for await (const { name, text } of makeReport(paintings, 'labels', { query: 'Room=4' })) await writeFile(name, text);
 */
export async function* makeReport(
  relation: Relation,
  template: string,
  options: ReportOptions = {},
): AsyncIterable<ReportFile> {
  const { runReport } = await import('./run-report.js');
  yield* runReport(relation, template, options);
}
