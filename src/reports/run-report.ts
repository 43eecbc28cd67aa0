import { QdbError } from '../base/errors.js';
import { didYouMean } from '../base/spelling.js';
import { quoted } from '../base/text.js';
import type { Relation } from '../relation/relation.js';
import { FileNames } from './file-names.js';
import { gather } from './gather.js';
import { KINDS, withPagePolicy } from './kinds.js';
import { Budget } from './liquid/budget.js';
import { type Names, NeedsRecord, type ReportRun } from './liquid/context.js';
import { Engine } from './liquid/engine.js';
import { Columns, type ReportRecord } from './model/report-record.js';
import type { ReportFile, ReportOptions } from './report-options.js';
import { findTemplate } from './template-files.js';
import { thumbnailer } from './thumbnails.js';

const MOST_WARNINGS = 20;
const PAGE_BREAK = '\n<div style="break-after: page"></div>\n';

/** Says each thing once, and not without end. */
function warner(onWarning: ReportOptions['onWarning']): (message: string) => void {
  const said = new Set<string>();
  return (message) => {
    if (said.has(message) || said.size > MOST_WARNINGS) return;
    onWarning?.(said.add(message).size > MOST_WARNINGS ? 'There are more warnings, which are not shown.' : message);
  };
}

/** What was asked for, but has had no effect. */
function unheeded({ variables = {}, groupBy = [], totals = [], text }: ReportOptions, engine: Engine): string[] {
  const levels = engine.mentions('group_by[1]') && !engine.mentions('group_by[2]') ? 2 : groupBy.length;
  return [
    ...Object.keys(variables)
      .filter((name) => !engine.variables.has(name))
      .map((name) => `The template has no variable ${quoted(name)}.${didYouMean(name, engine.variables)}`),
    ...(groupBy.length > 0 && !engine.mentions('group_by') ? ['The template has no groups. Sort instead.'] : []),
    ...(groupBy.length > levels ? ['The template groups by the first two attributes only.'] : []),
    ...(totals.length > 0 && !engine.mentions('totals') ? ['The template has no totals.'] : []),
    ...(text !== undefined && !engine.mentions('_text') ? ['The template has no place for the text.'] : []),
  ];
}

export async function* runReport(relation: Relation, name: string, options: ReportOptions): AsyncIterable<ReportFile> {
  const { kind, source, file, folders, trusted, ...found } = findTemplate(relation, name, options.readFiles ?? true);
  // It brings the Schema up to date, and the index too, which is not to count against the template.
  await relation.count(options.query, options);
  const [budget, warn] = [new Budget(), warner(options.onWarning)];
  let total = 0;
  const progress = (done: number) => options.onProgress?.({ task: 'Drawing pictures', done, total, unit: 'pictures' });
  const thumbnail = thumbnailer(budget, { warn, onDrawn: (count) => progress(Math.min(count, total - 1)) });
  const run: ReportRun = {
    columns: new Columns(relation),
    isSorted: Boolean(options.sort?.length),
    budget,
    assigned: new Set(),
    warn,
    thumbnail,
  };
  const engine = new Engine(run, folders);
  const template = engine.parse(source, file);
  const nameOf = engine.wording(
    typeof options.each === 'string' ? options.each : '{{ _id }} {{ _title }}',
    'The file name',
  );
  const { records, globals } = await gather(relation, options, run, engine);
  total = records.length;

  const render = async (names: Names) => {
    const text = await engine.render(template, kind, names);
    if (kind !== KINDS.xml && kind !== KINDS.json) return text;
    const { jsonFault, xmlFault } = await import('./check-output.js');
    const fault = kind === KINDS.xml ? xmlFault(text, file, trusted) : jsonFault(text);
    if (fault) warn(fault);
    return text;
  };
  const fill = (record: ReportRecord) => render({ globals: { ...globals, records: [record] }, record });
  const fillAll = async () => {
    let isOfAll = false;
    const watched = Object.defineProperty({ ...globals }, 'records', {
      enumerable: true,
      get() {
        isOfAll = true;
        return records;
      },
    });
    try {
      return await render({ globals: watched });
    } catch (error) {
      if (isOfAll || !(error instanceof QdbError && error.cause instanceof NeedsRecord)) throw error;
    }
    const texts: string[] = [];
    for (const record of records) texts.push(await fill(record));
    if (kind === KINDS.xml && texts.length > 1)
      warn('An XML file has one root. Give --each, or loop over records inside one.');
    return texts.join(kind === KINDS.html ? PAGE_BREAK : '');
  };
  const finished = async (text: string, record?: ReportRecord) => {
    if (kind !== KINDS.eml) return kind === KINDS.html && !trusted ? withPagePolicy(text) : text;
    const { composeMail } = await import('./mail.js');
    return composeMail(text, file, (message) => warn(`Record ${record?.hit.id}: ${message}`));
  };

  const names = new FileNames(kind.extension);
  const { mediaType } = kind;
  if (options.each || kind === KINDS.eml) {
    for (const record of records) {
      const text = await finished(await fill(record), record);
      const name = names.next(nameOf({ globals, record }), String(record.hit.id));
      const resume = budget.pause();
      yield { name, mediaType, text };
      resume();
    }
  } else {
    const text = await finished(await fillAll());
    yield {
      name: names.next(`${relation.name}-${found.name.replace(/\.(xml|json)$/i, '')}`, 'report'),
      mediaType,
      text,
    };
  }
  progress(total);
  if (records.length === 0) warn('No record is in the report.');
  else for (const message of unheeded(options, engine)) warn(message);
}
