// node solve.js PROTO_DIR HOST:PORT REQUEST.json
const { connect, fail, readRequest } = require("./service.js");

const [protoDir, address, requestFile] = process.argv.slice(2);
const client = connect(protoDir, address);
client
  .Solve(readRequest(requestFile))
  .on("data", ({ event, model_size, progress, plan }) => {
    if (event === "model_size") console.log(`${model_size.arcs} flights and holds`);
    if (event === "progress") console.log(`best ${progress.objective}, bound ${progress.bound}`);
    if (event === "plan") {
      console.log(`${plan.status} ${Math.round(plan.imleo_kg)} kg`);
      if (plan.flyable) client.GetHistory({ plan }, showItineraries);
    }
  })
  .on("error", fail);

function showItineraries(error, reply) {
  if (error) return fail(error);
  for (const { unit, steps } of reply.history.itineraries ?? []) {
    console.log(`${unit}: ${steps.map((step) => `${step.event} ${step.destination ?? step.node}`).join(", ")}`);
  }
}
