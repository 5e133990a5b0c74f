// Calls from a process to its child.

function obey(orders) {
  process.on('message', async ({ id, name, input }) =>
    process.send({ id, result: await orders[name](input) }),
  );
}

/** An object whose methods are the child's orders. */
function ordersOf(child) {
  let lastId = 0;
  const call = (name, input) =>
    new Promise((resolve, reject) => {
      const id = ++lastId;
      const ended = () => reject(new Error(`the process ended during ${name}`));
      const listen = (answer) => {
        if (answer.id !== id) return;
        child.off('message', listen).off('exit', ended);
        resolve(answer.result);
      };
      child.on('message', listen).on('exit', ended).send({ id, name, input });
    });
  return new Proxy({}, { get: (_, name) => (input) => call(name, input) });
}

module.exports = { obey, ordersOf };
