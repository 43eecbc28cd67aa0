import type { FastifyReply, FastifyRequest } from 'fastify';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import { OPERATION_HEADER } from '../api.js';
import { fail } from '../failure.js';
import type { InputOf, JobName, OutputOf } from '../jobs/jobs.js';
import { SHARED_ROUTES } from '../routes/shared-routes.js';
import type { Access } from './access.js';
import type { Lane, Pool } from './pool.js';
import type { Scratch } from './scratch.js';

/** The start of every route that is about one relation. */
export const RELATION = '/api/relations/:relation';

const SMALL_JOBS = new Set<JobName>(SHARED_ROUTES.map(({ job }) => job));

/** What the routes share. */
export class Site {
  constructor(
    /** The path of each relation, by its name. */
    readonly relations: ReadonlyMap<string, string>,
    readonly access: Access,
    readonly pool: Pool,
    readonly scratch: Scratch,
  ) {}

  /** The path of the relation that a request names. */
  relationOf({ params }: FastifyRequest): string {
    const { relation: name } = params as { relation: string };
    const path = this.relations.get(name);
    if (path !== undefined) return path;
    throw fail(
      404,
      'not-found',
      `There is no relation ${quoted(name)} here.${didYouMean(name, this.relations.keys())}`,
    );
  }

  /** Has a worker do a job on the request's relation. */
  async run<Name extends JobName>(request: FastifyRequest, lane: Lane, job: Name, input: InputOf<Name>) {
    return (await this.#resultOf(request, lane, job, input)).output as OutputOf<Name>;
  }

  /** Replies with the JSON text that a job gives, or with no content if it gives nothing. */
  async answer<Name extends JobName>(reply: FastifyReply, lane: Lane, job: Name, input: InputOf<Name>) {
    const { output: json, operation } = await this.#resultOf(reply.request, lane, job, input, true);
    if (operation !== undefined) reply.header(OPERATION_HEADER, operation);
    return json instanceof Uint8Array
      ? reply.type('application/json; charset=utf-8').send(json)
      : reply.code(204).send();
  }

  #resultOf(request: FastifyRequest, lane: Lane, job: JobName, input: unknown, asBytes = false) {
    const user = lane === 'write' ? this.access.userOf(request) : undefined;
    const asker = { audience: this.access.audienceOf(request), served: [...this.relations.values()] };
    const message = { relation: this.relationOf(request), job, input, user, asBytes, ...asker };
    const { socket } = request;
    // Other requests wait for a pyramid too.
    const isAbandoned = () => socket.destroyed && lane !== 'pyramid';
    return this.pool.run({ message, lane, isSmall: SMALL_JOBS.has(job), isAbandoned });
  }
}
