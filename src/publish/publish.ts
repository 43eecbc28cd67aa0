import { QdbError } from '../base/errors.js';
import { counted, quoted } from '../base/text.js';
import { INTERNAL } from '../relation/internal-calls.js';
import { type OpenOptions, reporterOf, SERVING } from '../relation/open.js';
import type { SiteCopy } from '../relation/published/site-copy.js';
import { Relation } from '../relation/relation.js';
import { accountOf, hostWarnings, sizeText } from './advice.js';
import { putPages } from './pages/write-pages.js';
import { type PublishedFiles, putRecordFiles } from './record-files.js';
import { putSearchData } from './search-data.js';
import { putSearchPage } from './search-page.js';
import type { PublishOptions, Site } from './site.js';
import { notUpToDate, SiteFolder } from './site-folder.js';
import { isSite } from './site-place.js';

export interface PublishReport {
  /** What is in the site and what is not: a line for each relation, and one for the folder. */
  readonly summary: readonly string[];
  readonly warnings: readonly string[];
}

function requireDistinctNames(relations: readonly Relation[]): void {
  const names = relations.map(({ name }) => name.toLowerCase());
  const twice = relations.find((_, at) => names.indexOf(names[at]!) < at);
  if (twice) throw new QdbError('usage', `Two of the relations are named ${quoted(twice.name)}. Rename one.`);
}

/** Makes `output` a static site of the relations' public views, or brings the site that is there up to date. */
export async function publish(paths: readonly string[], output: string, options: PublishOptions, open: OpenOptions) {
  const [owners, views]: [Relation[], Relation[]] = [[], []];
  const reporter = reporterOf(open);
  try {
    const asPublic = { ...open, public: true, [SERVING]: { relations: paths, isForVisitor: false } };
    for (const path of paths) owners.push(await Relation.open(path, open));
    requireDistinctNames(owners);
    const folders = owners.map(({ folder }) => folder);
    const folder = new SiteFolder(output, folders);
    for (const path of paths) views.push(await Relation.open(path, asPublic));
    return await publishViews(owners, views, { folder, options, reporter });
  } catch (error) {
    if (isSite(output)) reporter.warn(notUpToDate(output));
    throw error;
  } finally {
    for (const relation of [...owners, ...views]) relation.close();
  }
}

/** The owner's views are asked only what to tell the owner. All that goes into the folder comes from `views`. */
async function publishViews(
  owners: readonly Relation[],
  views: readonly Relation[],
  setting: Omit<Site, 'catalogs'>,
): Promise<PublishReport> {
  const { folder, options, reporter } = setting;
  const [copies, published]: [SiteCopy[], PublishedFiles[]] = [[], []];
  for (const view of views) copies.push(await view[INTERNAL].copyForSite(view.name));
  for (const view of views) published.push(await putRecordFiles(view, folder, options, reporter));
  const files = published.map(({ byRecord }) => byRecord);
  const data = await putSearchData(copies, files, folder);

  const catalogs = views.map((relation, at) => ({ relation, files: files[at]!, ...data[at]!.prepared }));
  const notes = await putPages({ ...setting, catalogs });
  // GitHub Pages then serves the files as they are.
  folder.put('.nojekyll', '');
  for (const copy of copies) {
    if (await copy.isCurrent()) continue;
    throw new QdbError('conflict', `${copy.name} changed while it was being published. Publish again.`);
  }
  putSearchPage(folder, Object.fromEntries(views.map(({ name }, at) => [name, data[at]!.directory])));
  const tally = folder.finish();

  const accounts = [];
  for (const [at, owner] of owners.entries()) {
    accounts.push(await accountOf(owner, views[at]!, published[at]!, copies[at]!.analysed));
  }
  const changes = `${tally.written} written, ${tally.removed} removed`;
  const ofFolder = `${folder.folder}: ${counted(tally.files, 'file')}, ${sizeText(tally.bytes)}; ${changes}.`;
  return {
    summary: [...accounts.map(({ summary }) => summary), ...notes, ofFolder],
    warnings: [...accounts.flatMap(({ warnings }) => warnings), ...hostWarnings(tally)],
  };
}
