import { defineCommand } from '../framework/command.js';
import { atMostOneOf, commaList } from '../framework/option-values.js';
import { defaultFormat, RESULT_OPTIONS, SORT } from '../results/options.js';
import { printSearch } from '../results/print-search.js';
import { printLine } from '../terminal/output.js';
import { QUERY, RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: { relation: RELATION, query: QUERY },
  options: {
    ...RESULT_OPTIONS,
    sort: SORT,
    count: { describe: 'print only how many records there are' },
    facet: { value: 'A', parse: commaList, many: true, describe: 'print how many hits have each value of A' },
    explain: { describe: 'print the plan, with the size of each key list' },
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
    atMostOneOf({ '--count': count, '--facet': facets.length > 0, '--explain': explain });
    await withRelation(name, async (relation) => {
      if (sheet !== undefined)
        await (await import('../results/hit-sheet.js')).drawSearch(relation, query, sheet, flags);
      if (count) {
        printLine(String(await relation.count(query)));
      } else if (explain) {
        (await import('../results/print-plan.js')).printPlan(await relation.explain(query), format);
      } else if (facets.length > 0) {
        await (await import('../results/print-facets.js')).printFacets(relation, query, facets, { format, limit });
      } else {
        await printSearch(relation, query, { ...flags, format: format ?? defaultFormat() });
      }
    });
  },
});
