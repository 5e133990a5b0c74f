// A thread that does what its settings say.
const { serve } = require('../../dist/src/link/threads/serve');

serve((content, task) => {
  if (task === 'exit') process.exit(3);
  if (task === 'hang') for (;;);
  if (task === 'hoard') for (const hoard = []; ;) hoard.push(new Array(10_000).fill(1));
  if (task === 'describe') return require('node:util').inspect(content, { depth: 3, breakLength: Infinity });
  return content;
});
