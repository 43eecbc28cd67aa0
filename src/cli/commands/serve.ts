import { realpathSync } from 'node:fs';
import { QdbError } from '../../base/errors.js';
import { counted } from '../../base/text.js';
import type { Relation } from '../../index.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import { SERVING } from '../../relation/open.js';
import { needsPublicView } from '../../schema/private.js';
import { type Permission, SIDES } from '../../web/api.js';
import type { Audience } from '../../web/server/server.js';
import { defineCommand, SHARED_OPTIONS } from '../framework/command.js';
import { wholeNumber } from '../framework/option-values.js';
import { flush, printLine } from '../terminal/output.js';
import { warn } from '../terminal/reporting.js';
import { OPEN_OPTIONS, RELATION, withRelation } from '../with-relation.js';

const HIGHEST_PORT = 65_535;
const WRITING: Record<Permission, string> = {
  allowed: 'editing is on',
  locked: 'editing needs the token',
  forbidden: 'read-only',
};

function pictureSize(text: string, flag: string): number {
  return text === 'full' ? Number.POSITIVE_INFINITY : wholeNumber(SIDES.large)(text, `${flag}, unless it is "full",`);
}

/** Makes the view that a visitor gets, unless that is the owner's, and says how much it holds. */
async function preparePublic(path: string, relations: readonly string[], isForAll: boolean): Promise<string> {
  const options = { ...OPEN_OPTIONS, public: true, [SERVING]: { relations, isForVisitor: false } };
  let shown = 0;
  try {
    const count = async (relation: Relation) => {
      shown = await relation.count();
    };
    await withRelation(path, count, options);
  } catch (error) {
    if (isForAll || !(error instanceof QdbError)) throw error;
    warn(error.message);
  }
  return `, ${shown.toLocaleString('en')} public`;
}

/** The folder that each link leads to, with what to say if that is not served. One that cannot be followed is told now. */
async function targetsOf(relation: Relation): Promise<[folder: string, warning: string][]> {
  const targets: [string, string][] = [];
  for (const { path, link } of relation.schema.all) {
    if (!link) continue;
    const target = await (await relation[INTERNAL].links()).target(path);
    if (typeof target === 'string') warn(`In ${relation.name}, ${target}`);
    else {
      const what = `${path} of ${relation.name} links to ${link.relation}, which is not served`;
      targets.push([realpathSync.native(target.folder), `${what}. Name it too, to see and choose its records.`]);
    }
  }
  return targets;
}

/** Opens each once, so that a broken one is told here, and the first page does not wait for the index. */
async function prepare(
  paths: readonly string[],
  audience: Audience,
): Promise<{ relations: Map<string, string>; served: string }> {
  const relations = new Map<string, string>();
  const served: string[] = [];
  const [folders, targets] = [new Set<string>(), [] as [string, string][]];
  for (const path of new Set(paths)) {
    await withRelation(path, async (relation) => {
      const { name } = relation;
      if (relations.has(name)) {
        throw new QdbError('usage', `${relations.get(name)} and ${path} are both named ${name}. Serve them apart.`);
      }
      relations.set(name, path);
      folders.add(realpathSync.native(relation.folder));
      targets.push(...(await targetsOf(relation)));
      const records = counted(await relation.count(), 'record');
      const hasView = audience === 'public' || (audience === 'visitor' && needsPublicView(relation.schema));
      served.push(`${name} (${records}${hasView ? await preparePublic(path, paths, audience === 'public') : ''})`);
    });
  }
  for (const [folder, warning] of targets) if (!folders.has(folder)) warn(warning);
  return { relations, served: served.join(', ') };
}

export default defineCommand({
  arguments: { relations: { ...RELATION, many: true } },
  options: {
    port: { value: 'N', parse: wholeNumber(), describe: 'listen on this port; 3456, unless named; 0 takes a free one' },
    host: { value: 'ADDRESS', describe: 'open it to others on this address, such as 0.0.0.0; read-only by default' },
    allowHost: { value: 'NAME', many: true, describe: 'also answer to this name, as behind a proxy' },
    write: { describe: 'let others who have the token make changes' },
    token: { value: 'TOKEN', describe: 'what a change must carry; QDB_TOKEN, unless named' },
    readOnly: { describe: 'forbid all changes' },
    public: { describe: 'show everybody only what is public, and forbid all changes' },
    pictureSize: {
      value: 'N|full',
      parse: pictureSize,
      describe: 'the most pixels a side at which visitors see a picture; 1600, unless named',
    },
    shareIiif: { describe: 'let IIIF viewers on other sites show what visitors can see' },
    timeLimit: { value: 'SECONDS', parse: wholeNumber(1), describe: 'stop a query after this long; 30, unless named' },
    ...SHARED_OPTIONS,
  },
  examples: [
    ['qdb serve flags library', 'browse and edit both, on this machine'],
    ['qdb serve flags --host 0.0.0.0', 'let others on the network browse'],
  ],
  async run(given) {
    const { host = '127.0.0.1', port = 3456, token = process.env.QDB_TOKEN || undefined, timeLimit = 30 } = given;
    if (port > HIGHEST_PORT) throw new QdbError('usage', `--port can be at most ${HIGHEST_PORT}, but is ${port}.`);
    const { Access, startServer } = await import('../../web/server/server.js');
    const access = new Access({ ...given, host, token, allowHosts: given.allowHost });
    const { relations, served } = await prepare(given.relations, access.usualAudience);
    const plugins = given.plugin;
    const server = await startServer({ relations, access, host, port, plugins, timeLimitSeconds: timeLimit, warn });
    const stopped = new Promise((resolve) => {
      for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK']) process.once(signal, resolve);
    });
    try {
      printLine(`Serving ${served} at ${server.url}`);
      const reach = access.isShared ? 'Open to others' : 'On this machine only';
      printLine(`${reach}; ${WRITING[access.writingFor({ headers: {} })]}. Ctrl-C stops it.`);
      flush();
      await stopped;
    } finally {
      await server.close();
    }
  },
});
