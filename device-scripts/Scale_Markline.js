// A device control script for a serial scale that sends lines such as "ST,+001.250 kg".
// ST is a stable weight, US an unstable one, and OL an overload. "Q" asks for a line, and "T" tares.
// It is written for the old JavaScript of a TM-DT, and has run only on Markline's simulator.

var MAX_LINE = 64;
var GRAMS = { g: 1, kg: 1000 };

function Scale_Markline(clientConnection, deviceConnection) {
  this.DEVICE_TYPE = 'type_simple_serial';
  this.DEVICE_GROUP = 'group_serial';
  var unread = '';

  function report(line) {
    var reading = /^(ST|US),([+-]\d+(?:\.\d+)?) *(k?g)$/.exec(line);
    if (reading) {
      var grams = Math.round(Number(reading[2]) * GRAMS[reading[3]] * 1000) / 1000;
      clientConnection.send('onweight', { grams: grams, stable: reading[1] === 'ST' });
    } else if (/^OL/.test(line)) {
      clientConnection.send('onoverload', {});
    } else if (line !== '') {
      clientConnection.sendError('DRIVER_ERROR', { line: line.replace(/[^ -~]/g, '?') }, '0');
    }
  }

  // A line may arrive in pieces.
  this.onDeviceData = function (data) {
    var lines = (unread + data.toString('ascii')).split(/[\r\n]/);
    unread = lines.pop().slice(0, MAX_LINE);
    lines.forEach(report);
  };

  function command(letter) {
    return function () {
      var line = letter + '\r\n';
      deviceConnection.send(Buffer.alloc ? Buffer.from(line) : new Buffer(line));
    };
  }

  this.weigh = command('Q');
  this.tare = command('T');
}

exports.Scale_Markline = Scale_Markline;
