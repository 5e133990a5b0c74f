import { leaf } from '../../xml';
import type { Commands } from './client';

export function clockCommands(): Commands {
  return {
    GETDATETIME: {
      run: () => {
        const now = new Date();
        const parts = {
          Year: now.getUTCFullYear(),
          Month: now.getUTCMonth() + 1,
          Day: now.getUTCDate(),
          Hour: now.getUTCHours(),
          Minute: now.getUTCMinutes(),
          Second: now.getUTCSeconds(),
        };
        return Object.entries(parts).map(([name, value]) => leaf(name, value));
      },
    },
  };
}
