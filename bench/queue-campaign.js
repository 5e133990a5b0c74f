// `npm run campaign:queue -- [faults] [seed] [part]`: faults against a print queue, held against the printers' records.
const { brokenPromises } = require('../test/support/campaign');
const { closeOwned, owned } = require('../test/support/hooks');
const { queueCampaign } = require('../test/support/queue-campaign');
const { twoGateways } = require('../test/support/queue-servers');
const { startPostgres } = require('../test/support/servers');

const [faults = 1000, seed = 1] = process.argv.slice(2, 4).map(Number);
const only = process.argv[4] ?? '';

/** Each part's name, its share of the faults, and its options. */
const PARTS = [
  ['SQLite, failover', 0.25, () => ({ lines: [['pxml 1', 'zebra 2']], mode: 'failover' })],
  ['SQLite, share', 0.25, () => ({ lines: [['zebra 1', 'pxml 2']], mode: 'share' })],
  ['SQLite, receipts', 0.1, () => ({ lines: [['epos 1', 'epos 2']], mode: 'failover' })],
  [
    'PostgreSQL, two gateways',
    0.4,
    async () => ({ ...twoGateways(owned(await startPostgres()).urlOf('postgres')), mode: 'share' }),
  ],
  ['Sabotaged: sends before it has stored', 0.02, () => ({ lines: [['pxml 1']], sendsEarly: true })],
];

async function main() {
  for (const [name, share, optionsOf] of PARTS.filter(([part]) => part.includes(only))) {
    const options = { seed, faults: Math.ceil(share * faults), ...(await optionsOf()) };
    const result = await queueCampaign(options).finally(closeOwned);
    const broken = brokenPromises(result).map(
      ([promise, list]) => `${promise}: ${list.length} (${list.slice(0, 3)})`,
    );
    console.log(
      `${name}, ${options.faults} faults:`,
      JSON.stringify(result.counts),
      broken.join('; ') || 'no promise broken',
    );
    if (broken.length > 0 !== Boolean(options.sendsEarly)) process.exitCode = 1;
  }
}

void main();
