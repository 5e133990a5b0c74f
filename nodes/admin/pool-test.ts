import { existsSync } from 'node:fs';
import { codeLedger, CodePool } from '../../src/codes';
import { onHold } from '../../src/codes/store/standing';
import { probe, type ProbeReport } from '../../src/family/probe';
import { readPool } from '../codes/pool-settings';
import type { Draft } from './draft';

/** Opens the pool's store and counts its codes. It makes no SQLite file. */
export function testPool({ RED, saved, credentials }: Draft): Promise<ProbeReport> {
  const options = readPool(RED, saved, credentials);
  const file = options.store === 'postgres' ? undefined : options.file;
  const run = async (): Promise<{ detail: string; model: string }> => {
    if (file !== undefined && !existsSync(file))
      return { model: 'SQLite', detail: `a new, empty ledger will be made in ${file}` };
    const pool = new CodePool(options);
    try {
      const counts = Object.entries(await pool.run(codeLedger.counts));
      const hold = pool.ledger.standing?.hold;
      if (hold) throw onHold(hold);
      return {
        model: file === undefined ? 'PostgreSQL' : 'SQLite',
        detail: counts.map(([state, count]) => `${count} ${state}`).join(', '),
      };
    } finally {
      await pool.close();
    }
  };
  return probe({ name: 'pool' }, [{ name: 'ledger', run }]);
}
