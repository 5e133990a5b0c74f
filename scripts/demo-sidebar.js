// Runs in the demo's editor.
RED.events.on('flows:loaded', () => RED.sidebar.show('markline'));
