// Runs in the demo's editor. Node-RED shows its own first tab right after this event.
RED.events.on('flows:loaded', () => setTimeout(() => RED.sidebar.show('markline')));
