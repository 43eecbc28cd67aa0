import type { FastifyReply, FastifyRequest } from 'fastify';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import { fail } from '../failure.js';
import type { InputOf, JobName, OutputOf } from '../jobs/jobs.js';
import type { Access } from './access.js';
import type { Lane, Pool } from './pool.js';
import type { Scratch } from './scratch.js';

/** The start of every route that is about one relation. */
export const RELATION = '/api/relations/:relation';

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
  run<Name extends JobName>(request: FastifyRequest, lane: Lane, job: Name, input: InputOf<Name>) {
    const message = { relation: this.relationOf(request), job, input };
    const { socket } = request;
    return this.pool.run({ message, lane, isAbandoned: () => socket.destroyed }) as Promise<OutputOf<Name>>;
  }

  /** Replies with the JSON text that a job gives, or with no content if it gives nothing. */
  async answer<Name extends JobName>(reply: FastifyReply, lane: Lane, job: Name, input: InputOf<Name>) {
    const json: unknown = await this.run(reply.request, lane, job, input);
    return typeof json === 'string' ? reply.type('application/json; charset=utf-8').send(json) : reply.code(204).send();
  }
}
