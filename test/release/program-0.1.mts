// Uses every type, option and result of version 0.1. It is compiled, never run, and must compile unchanged for good.
// What a later release adds goes in a program of its own.
import type * as Q from 'qdb';
import {
  Catalog,
  catalogQueryFromString,
  catalogQueryToString,
  exportRecords,
  featureParametersFromString,
  featureParametersToString,
  importRecords,
  KeyList,
  makeReport,
  mergeFiles,
  QdbError,
  qbicThumbnail,
  Relation,
  reportTemplates,
} from 'qdb';

type Maybe<Value> = Value | undefined;
type Texts = readonly string[];
declare const bytes: Uint8Array;
declare const stream: AsyncIterable<Uint8Array>;
/** Fails unless the value is of both the exported type and the shape that it had. */
declare function gives<Named, Shape = unknown>(value: Named & Shape): Named;

// Opening
const onWarning = (message: string) => void message;
const onProgress = (progress: Q.Progress) =>
  void (progress satisfies { task: string; done: number; total: number; unit: string });
const feature: Q.UserFeature = {
  name: 'own',
  version: 1,
  side: 64,
  extract(picture: Q.Picture) {
    picture satisfies { width: number; height: number; rgb: Uint8Array };
    picture.mask satisfies Maybe<Uint8Array>;
    return [0];
  },
  distance: (example: Float64Array, other: Float64Array) => example.length - other.length,
};
const slowFeature: Q.UserFeature = { name: 'slow', version: '2', extract: async () => bytes, distance: () => 0 };
const opening: Q.OpenOptions = { onProgress, onWarning, features: [feature, slowFeature] };
const relation: Relation = await Relation.open('paintings', opening);
[
  await Relation.open('paintings'),
  await Relation.create('a', 'Title'),
  await Relation.create('a', 'Title', opening),
] satisfies Relation[];
relation satisfies { name: string; folder: string; close(): void };

// The Schema
const schema: Q.Schema = relation.schema;
schema satisfies { text: string; attributes: readonly Q.Attribute[]; all: readonly Q.Attribute[] };
const [attribute] = gives<Q.Attribute[]>(schema.find('Name'));
schema.find('Name', attribute) satisfies Q.Attribute[];
[schema.child(undefined, 'Title'), schema.child(attribute, 'Name'), attribute.parent] satisfies Maybe<Q.Attribute>[];
attribute satisfies { path: string; label: string; index: number; children: readonly Q.Attribute[] };
const definition: Q.SchemaDefinition = schema.definition;
definition satisfies { text: string; dateOrder: string; attributes: readonly Q.AttributeDefinition[] };
definition.dateFormat satisfies Maybe<string>;
definition.attributes[0].children satisfies readonly Q.AttributeDefinition[];
for (const one of [attribute, definition.attributes[0]]) {
  one satisfies { name: string; type: Q.AttributeType; aliases: Texts; defaultValues: Texts };
  [one.repeats, one.excluded, one.required, one.unique] satisfies boolean[];
  [one.verboseName, one.format, one.separators] satisfies Maybe<string>[];
  [one.choices, one.features] satisfies Maybe<Texts>[];
}
['string', 'integer', 'real', 'date', 'image', 'region', 'group'] satisfies Q.AttributeType[];

// Searching
const inputs: Q.QueryInputs = { pictures: { upload: bytes }, readFiles: false };
const search: Q.SearchOptions = {
  pictures: {},
  readFiles: true,
  limit: 1,
  offset: 1,
  sort: ['-Year'],
  among: KeyList.of([1]),
};
const [hit] = gives<Q.Hit[]>(await relation.search('sea', search));
hit satisfies Q.StoredRecord & {
  id: number;
  record: Q.TypedValues;
  values: Q.TextValues;
  text: string;
  version: string;
};
hit.distance satisfies Maybe<number>;
['text', 1, 1n] satisfies Q.Value[];
({ Title: 'a', Count: [1, 1n], Group: [{ Inner: { Name: 'b' } }] }) satisfies Q.TypedValues;
({ Title: 'a', Subject: ['b'], Group: [{ Inner: { Name: 'c' } }] }) satisfies Q.TextValues;
(await relation.search()) satisfies Q.Hit[];
[
  relation.stream(),
  relation.stream('sea', search),
  relation.read(KeyList.of(new Set([1]))),
] satisfies AsyncIterable<Q.Hit>[];
[await relation.count(), await relation.count('sea', inputs)] satisfies number[];
(await relation.get(1)) satisfies Maybe<Q.StoredRecord>;

const paging: Q.PageOptions = { limit: 1, offset: 1, sort: [], facets: ['Subject'], facetLimit: 1, highlight: true };
const page = gives<Q.Page, { total: number; ranked: boolean; hits: Q.Hit[] }>(await relation.page('sea', paging));
(await relation.page()).facets satisfies Record<string, Q.FacetValue[]>;
gives<Q.Highlight, { attribute: string; position: number; start: number; end: number }>(page.highlights![0][0]);
gives<Q.FacetValue[], { value: string; count: number }[]>(await relation.facet('sea', 'Subject'));
await relation.facet('sea', 'Subject', { limit: 1, pictures: {}, readFiles: false });
gives<Q.PlanStep, { label: string; count: number; steps: Q.PlanStep[] }>(await relation.explain('sea', inputs));

const keys: KeyList = await relation.keys('sea', search);
[await relation.keys(), keys.union(keys), keys.intersect(keys), keys.exclude(keys)] satisfies KeyList[];
[keys.size, ...keys, ...keys.toArray()] satisfies number[];
keys.has(1) satisfies boolean;
keys.distance(1) satisfies Maybe<number>;

const saved: Q.SavedSearch = { name: 'Sea', query: 'sea', sort: ['Year'], columns: ['Title'] };
await relation.saveSearch(saved);
await relation.saveSearch({ name: 'Sea', query: 'sea' });
await relation.deleteSearch('Sea');
gives<Q.SavedSearch[], { name: string; query: string }[]>(await relation.savedSearches());

// Pictures
const sampling: Q.SampleOptions = { limit: 1, seed: 1, pictures: {}, readFiles: false };
[await relation.sample(), await relation.sample('sea', sampling)] satisfies KeyList[];
gives<Q.Duplicate[][], { id: number; picture: number; path: string }[][]>(await relation.duplicates());
await relation.duplicates('sea', inputs);
relation.picturePaths(hit) satisfies Maybe<string>[];
gives<Q.Thumbnail, { webp: Uint8Array; original: { width: number; height: number } }>(await relation.thumbnail(hit));
await relation.thumbnail(hit, { picture: 2, side: 100 } satisfies Q.ThumbnailOptions);
(await relation.storePicture(bytes, 'boat.jpg')) satisfies string;
type Feature = { name: string; version: number | string; kept: boolean; weight: number };
gives<Q.FeatureDescription[], Feature[]>(await relation.features());
const [data] = gives<Q.FeatureData[], { vectors: Record<string, number[]> }[]>(await relation.featureData(1));
[data.attribute, data.value] satisfies Maybe<string>[];
await relation.featureData(bytes, ['texture']);
gives<Q.BrokenLink[], { id: number; attribute: string; value: string; mended: Maybe<string> }[]>(
  await relation.relink(),
);
await relation.relink({ folders: ['scans'], dryRun: true } satisfies Q.RelinkOptions);

// Writing
const input: Q.RecordInput = {
  Title: 'a',
  Count: [1, 1n],
  Gone: null,
  Same: undefined,
  Group: [{ Inner: { Name: 'b' } }],
};
const writing: Q.WriteOptions = { confinePaths: true };
const changing: Q.ChangeOptions = { version: hit.version };
[
  await relation.add(input),
  await relation.add(hit.record, writing),
  ...(await relation.addText('Title: a')),
] satisfies number[];
await relation.change(1, hit.values);
await relation.change(1, input, { version: hit.version, confinePaths: true });
await relation.delete(1);
await relation.delete(1, changing);
const batchOptions: Q.BatchOptions = { dryRun: true, pictures: {}, readFiles: false };
const changed = gives<Q.BatchReport, { found: number; changed: number[] }>(await relation.changeAll('sea', ['Year=1']));
gives<Q.Revision[], { id: number; version: string; before: string; after: string }[]>(changed.revisions);
[
  await relation.changeAll('sea', [], batchOptions),
  await relation.deleteAll('sea'),
  await relation.deleteAll('sea', batchOptions),
] satisfies Q.BatchReport[];
(await relation.transaction(() => 'result')) satisfies string;
(await relation.transaction(async (batch: Q.Transaction) => {
  batch.schema satisfies Q.Schema;
  (await batch.get(1)) satisfies Maybe<Q.StoredRecord>;
  await Promise.all([
    batch.change(1, input),
    batch.change(1, input, changing),
    batch.delete(1),
    batch.delete(1, changing),
  ]);
  return batch.add(input);
})) satisfies number;
const preferences: Q.StabilizeOptions[] = [{ prefer: 'stable' }, { prefer: 'changes' }];
[await relation.stabilize(), await relation.stabilize(preferences[0])] satisfies number[];
const migrating: Q.ChangeSchemaOptions = { rename: { Old: 'New' }, drop: ['Old'], from: 'Old', dryRun: true };
gives<Q.SchemaChange, { steps: string[]; rewritten: number; obstacles: Q.Problem[] }>(
  await relation.changeSchema('New'),
);
await relation.changeSchema('New', migrating);

const merges: Q.MergeOptions[] = [{ path: 'paintings/Stable', keep: 'ours' }, { keep: 'theirs' }];
const merged: Q.MergeReport = await mergeFiles('base', 'ours', 'theirs', merges[0]);
gives<Q.MergeConflict[], { id: Maybe<number>; message: string }[]>(
  (await mergeFiles('base', 'ours', 'theirs')).conflicts,
);
gives<Q.Renumbering[], { side: 'ours' | 'theirs'; from: number; to: Maybe<number> }[]>(merged.renumbered);

// Upkeep and errors
await relation.index();
await relation.index({ full: true, memory: 100, neighbors: 5 } satisfies Q.IndexOptions);
relation.dump('keys') satisfies AsyncIterable<string>;
const info: Q.RelationInfo = await relation.info();
[
  info.records,
  info.nextNumber,
  info.unnumbered,
  info.recordsWithMistakes,
  info.pending.changes,
  info.pending.additions,
] satisfies number[];
info.keywords satisfies { folder: string; bytes: number; builtAt: string; reindexed: number };
const pictures = gives<Q.PicturesInfo, { pictures: number; regions: number; unreadable: number }>(info.pictures!);
pictures.neighbors satisfies Maybe<{ each: number; changedRecords: number; used: boolean }>;
const table = gives<Q.FeatureInfo, Feature & { analysed: number; changedRecords: number; bytes: number }>(
  pictures.features[0],
);
table.distances satisfies Maybe<{ least: number; mean: number; deviation: number; greatest: number }>;

const [problem] = gives<Q.Problem[], { message: string }[]>(await relation.check());
[problem.file, problem.attribute] satisfies Maybe<string>[];
[problem.line, problem.id] satisfies Maybe<number>[];
['query', 'usage', 'schema', 'data', 'not-found', 'conflict', 'io'] satisfies Q.ErrorCode[];
const error = new QdbError('data', 'message', { span: { start: 0, end: 1 }, problems: [problem], cause: 0 });
new QdbError('data', 'message') satisfies Error & { code: Q.ErrorCode; problems: readonly Q.Problem[] };
gives<Q.TextSpan, { start: number; end: number }>(error.span!);

// Import, export and reports
['csv', 'tsv', 'xlsx', 'json', 'jsonl', 'rec', 'presentation', 'classic'] satisfies Q.ImportFormat[];
['csv', 'tsv', 'xlsx', 'json', 'jsonl', 'rec', 'sqlite', 'presentation', 'classic'] satisfies Q.ExportFormat[];
['string', 'integer', 'real', 'date', 'image'] satisfies Q.ColumnType[];
const importing: Q.ImportOptions[] = [
  { key: 'a', split: { a: ';' }, type: { a: 'date' }, rename: { a: 'b' }, drop: ['a'], missing: ['n/a'], schema: 'a' },
  {
    dryRun: true,
    format: 'csv',
    encoding: 'utf-8',
    delimiter: ';',
    decimal: 'point',
    dateOrder: 'mdy',
    yearsFrom: 1950,
  },
  { headerLine: 1, footerRows: 1, table: 'a', pictures: 'scans', decimal: 'comma', dateOrder: 'dmy' },
  { onProgress, onWarning, features: [feature] },
];
const sources: Q.ImportSource[] = ['catalog.csv', stream];
const imported: Q.ImportReport = await importRecords('paintings', sources, importing[0]);
imported satisfies { created: boolean; schema: string; notes: Texts; query: Maybe<string> };
(await importRecords('paintings', sources[0])) satisfies { added: number; changed: number; unchanged: number };
const exporting: Q.ExportOptions = {
  query: 'sea',
  limit: 1,
  sort: [],
  attributes: ['a'],
  ids: true,
  bom: true,
  onProgress,
};
[exportRecords(relation, 'csv'), exportRecords(relation, 'csv', exporting)] satisfies AsyncIterable<Uint8Array>[];
const reporting: Q.ReportOptions[] = [
  { query: 'sea', limit: 1, sort: [], attributes: ['a'], groupBy: ['a'], totals: ['a'], compute: { b: 'a' }, per: 'a' },
  { roles: { title: ['a'] }, variables: { a: 'b' }, text: 'Dear', each: true, onWarning, onProgress },
  { each: '{{ Title }}', readFiles: false },
];
for await (const file of makeReport(relation, 'labels'))
  gives<Q.ReportFile, { name: string; mediaType: string; text: string }>(file);
makeReport(relation, 'labels', reporting[0]);
gives<Q.ReportTemplate[], { name: string; description: string; mediaType: string; own: boolean }[]>(
  await reportTemplates(relation),
);

// QBIC
const cataloguing: Q.CatalogOptions = { create: true, sampler: false, onProgress, onWarning, features: [feature] };
const catalog: Catalog = await Catalog.open('QbicData', 'test', cataloguing);
(await Catalog.open('QbicData', 'test')) satisfies { relation: Relation; drop(): Promise<void>; close(): void };
[
  await Catalog.list('QbicData'),
  await Catalog.list('QbicData', { sampler: true }),
  await catalog.features(),
  await catalog.keys(),
] satisfies string[][];
await Promise.all([catalog.addFeatures(['shape']), catalog.removeFeatures(['shape']), catalog.delete(['a.jpg'])]);
const added: Q.CatalogPicture[] = [
  'a.jpg',
  { key: 'a', picture: 'a.jpg' },
  { key: 'b', picture: bytes, keywords: 'sea' },
];
const modes: Q.CatalogAddMode[] = ['insert', 'increment', 'update', 'force-update'];
gives<Q.CatalogAddReport, { added: number; updated: number }>(await catalog.add(added));
(await catalog.add(added, { mode: modes[0] })).unreadable satisfies readonly { key: string; message: string }[];
[await catalog.addPart('a', 'leaf', 'mask.png'), await catalog.addPart('a', 'leaf', bytes)] satisfies string[];
const entry = gives<Q.CatalogEntry, { key: string; id: number; keywords: string; parts: string[] }>(
  (await catalog.get('a'))!,
);
[entry.file, entry.parent, entry.mask] satisfies Maybe<string>[];
entry.siblings satisfies Maybe<string[]>;
const parameters: Q.FeatureParameters = {
  name: 'shape',
  weight: 1,
  pass: 1,
  combine: 1,
  precomputed: true,
  codes: { edges: 1 },
};
const query: Q.CatalogQuery = {
  features: ['shape', parameters],
  key: 'a',
  sampler: 'cloth',
  picture: bytes,
  picker: 'D1,1',
  mask: bytes,
  keywords: 'sea',
  within: ['a'],
  parts: true,
  limit: 1,
};
gives<Q.CatalogHit[], { key: string; distance: number; id: number }[]>(await catalog.query(query));
await catalog.query({});
catalogQueryFromString(catalogQueryToString(query) satisfies string) satisfies Q.CatalogQuery;
featureParametersFromString(
  featureParametersToString({ name: 'shape' }) satisfies string,
) satisfies Q.FeatureParameters;
const drawing: Q.QbicThumbnailOptions = { format: 'png', trueColor: true };
[await qbicThumbnail('a.jpg'), await qbicThumbnail(bytes, drawing)] satisfies Uint8Array[];
