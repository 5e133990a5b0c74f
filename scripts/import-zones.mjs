// Who may import whom, as zones for the linter. The families are the folders of src/devices.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

/** From the top down. */
const LAYERS = [
  'cli',
  'queue',
  'codes',
  'devices',
  'printing',
  'labels',
  'family',
  'wims',
  'store',
  'link',
  'gs1',
  'actions',
  'text',
  'xml',
  'errors',
];
/** Beside the two lists, only these know a family. */
const FEEDERS = { reapi: ['src/codes/feeder', 'nodes/codes/reapi-feeder.ts'] };

export function importZones(root) {
  const entries = (folder) => readdirSync(join(root, folder), { withFileTypes: true });
  const foldersIn = (folder) => entries(folder).flatMap((entry) => (entry.isDirectory() ? entry.name : []));
  /** The fewest paths that cover the folder, but for these. */
  const allBut = (folder, spared) =>
    entries(folder).flatMap(({ name }) => {
      const path = `${folder}/${name}`;
      if (spared.includes(path)) return [];
      return spared.some((one) => one.startsWith(`${path}/`)) ? allBut(path, spared) : path;
    });

  const unplaced = foldersIn('src').find((folder) => !LAYERS.includes(folder));
  if (unplaced) throw new Error(`Give src/${unplaced} its place in the LAYERS of scripts/import-zones.mjs.`);
  const downwards = [
    ...LAYERS.map((layer, at) => ({
      target: `src/${layer}`,
      from: ['nodes', 'src/index.ts', ...LAYERS.slice(0, at).map((above) => `src/${above}`)],
    })),
    { target: 'src/index.ts', from: 'nodes' },
    { target: 'nodes', from: ['src/index.ts', 'src/cli'] },
    { target: 'nodes/common', from: [...allBut('nodes', ['nodes/common']), 'src/devices'] },
    ...['nodes/admin', 'nodes/sidebar'].map((from) => ({
      target: allBut('nodes', ['nodes/admin', from]),
      from,
    })),
  ].map((zone) => ({ ...zone, message: 'Imports run downwards.' }));

  const families = foldersIn('src/devices').flatMap((family) => {
    const own = [`src/devices/${family}`, `nodes/${family}`];
    const inside = (...names) => names.map((name) => `${own[0]}/${name}`);
    const knowing = [...own, 'src/devices/index.ts', 'nodes/devices.ts', ...(FEEDERS[family] ?? [])];
    const apart = 'A simulator shares only tables/ with its client.';
    return [
      {
        target: [...allBut('src', knowing), ...allBut('nodes', knowing)],
        from: own,
        message: "Work from the family's declaration.",
      },
      {
        target: own,
        from: [
          ...allBut(
            'src/devices',
            foldersIn('src/devices').map((one) => `src/devices/${one}`),
          ),
          ...allBut('nodes', ['nodes/common', 'nodes/editor', own[1]]),
          'src/codes',
          'src/queue',
        ],
        message: 'This would load other families.',
      },
      {
        target: inside('simulator', 'tables'),
        from: allBut(own[0], inside('simulator', 'tables')),
        message: apart,
      },
      {
        target: allBut(own[0], inside('simulator', 'family.ts', 'index.ts')),
        from: inside('simulator'),
        message: apart,
      },
      {
        // These two export the simulator. The adapters stand above the client, as any program does.
        target: allBut(own[0], inside('family.ts', 'condition.ts', 'picks.ts')),
        from: inside('family.ts', 'index.ts'),
        message: apart,
      },
    ];
  });
  const browser = {
    target: allBut('nodes', ['nodes/editor', ...foldersIn('nodes').map((one) => `nodes/${one}/editor`)]),
    from: 'nodes/editor',
    message: 'This runs in the browser.',
  };
  return [...downwards, ...families, browser];
}
