import { readFileSync } from 'node:fs';
import { packageFile } from '../../system/assets.js';
import type { Site } from '../site.js';
import type { SiteFolder } from '../site-folder.js';
import { FRONT_PAGE, fileOf, STYLESHEET } from './addresses.js';
import { Catalog } from './catalog.js';
import { DublinCoreFiles, describe, type Mapping, mappingsOf, mappingText } from './dublin-core.js';
import { absolute, linkFrom, type SiteFacts } from './frame.js';
import { putManifest } from './manifest.js';
import { frontPage, type Listed, type Listing, putLists, putSitemap } from './overviews.js';
import { recordPageOf } from './record-page.js';
import { kindOf, schemaOrg } from './schema-org.js';

async function putRecords(folder: SiteFolder, site: SiteFacts, catalog: Catalog, mapping: Mapping): Promise<Listing> {
  const [kind, forAggregators] = [kindOf(catalog), new DublinCoreFiles()];
  const records: Listed[] = [];
  async function* pages() {
    for await (const record of catalog.records()) {
      const [path, pictures, caption] = [catalog.pageOf(record), catalog.picturesOf(record), catalog.captionOf(record)];
      const [url, said] = [absolute(site, path), describe(catalog, mapping, record, caption)];
      const image = pictures.map((picture) => absolute(site, picture.large) ?? linkFrom(path)(picture.large));
      const data = schemaOrg(catalog, kind, record, said, { url, image });
      const manifest = putManifest(folder, site, catalog, record);
      yield [path, recordPageOf(site, catalog, record, { caption, data, manifest })] as const;
      forAggregators.add({ ...said, identifier: [...said.identifier, url ?? path] });
      const { title, byline } = caption;
      records.push({ id: record.id, path, title, byline, thumbnail: pictures[0]?.small });
    }
  }
  await folder.putAll(pages());
  folder.put(fileOf(catalog.name, 'dublin-core.xml'), forAggregators.xml);
  folder.put(fileOf(catalog.name, 'dublin-core.csv'), forAggregators.csv);
  return { name: catalog.name, records };
}

/** Puts all of a site that needs no JavaScript. Gives what the owner should be told. */
export async function putPages({ folder, catalogs: sources, options }: Site): Promise<string[]> {
  const catalogs = await Catalog.allOf(sources);
  const mappings = mappingsOf(catalogs, options.dublinCore);
  const site = { title: options.title ?? catalogs.map(({ name }) => name).join(', '), url: options.url };
  const listings: Listing[] = [];
  for (const [at, catalog] of catalogs.entries()) listings.push(await putRecords(folder, site, catalog, mappings[at]!));
  const lists = listings.flatMap((listing) => putLists(folder, site, listing));
  folder.put(FRONT_PAGE, frontPage(site, options.text ?? '', listings));
  folder.offer(STYLESHEET, readFileSync(packageFile('src/publish/pages/style.css'), 'utf8'));
  const notes = catalogs.map(
    ({ name }, at) => `Dublin Core of ${name}, which --dc corrects: ${mappingText(mappings[at]!)}`,
  );
  if (!site.url)
    return [...notes, 'Without --url there is no sitemap, and no full address in citations or for aggregators.'];
  putSitemap(folder, site, [
    FRONT_PAGE,
    ...lists,
    ...listings.flatMap(({ records }) => records.map(({ path }) => path)),
  ]);
  return notes;
}
