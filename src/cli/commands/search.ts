import { defineCommand } from '../framework/command.js';
import { atMostOneOf, namesOption } from '../framework/option-values.js';
import { defaultFormat, RESULT_OPTIONS, SORT } from '../results/options.js';
import { printSearch } from '../results/print-search.js';
import { printLine } from '../terminal/output.js';
import { openOptions, PUBLIC, QUERY, RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: { relation: RELATION, query: QUERY },
  options: {
    ...RESULT_OPTIONS,
    sort: SORT,
    count: { describe: 'print only how many records there are' },
    facet: namesOption('print how many hits have each value of A', 'A'),
    explain: { describe: 'print the plan, with the size of each key list' },
    public: PUBLIC,
  },
  examples: [
    ['qdb search flags Emblem:star -africa --sort -Adopted --print Name,Adopted', 'by words, newest first'],
    ["qdb search flags 'africa and like(#48)' --sheet mali.png", 'by words and a picture, on a contact sheet'],
    ['qdb search flags crescent --facet Continent', 'count the hits by continent'],
  ],
  async run({ relation: name, format, limit, sheet, count, explain, ...given }) {
    const query = given.query.join(' ');
    const facets = given.facet.flat();
    const flags = { limit, sort: given.sort.flat(), print: given.print.flat() };
    atMostOneOf({ count, facet: facets, explain });
    await withRelation(
      name,
      async (relation) => {
        if (sheet !== undefined) {
          const { drawHits } = await import('../results/hit-sheet.js');
          const hits = relation.stream(query, { limit, sort: flags.sort });
          await drawHits(relation, hits, sheet, { title: query || '*', query, ...flags });
        }
        if (count) {
          printLine(String(await relation.count(query)));
        } else if (explain) {
          (await import('../results/print-plan.js')).printPlan(await relation.explain(query), format);
        } else if (facets.length > 0) {
          await (await import('../results/print-facets.js')).printFacets(relation, query, facets, { format, limit });
        } else {
          await printSearch(relation, query, { ...flags, format: format ?? defaultFormat() });
        }
      },
      openOptions(given),
    );
  },
});
