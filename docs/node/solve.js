// node solve.js PROTO_DIR HOST:PORT SCENARIO.json
const fs = require("node:fs");
const grpc = require("@grpc/grpc-js");
const loader = require("@grpc/proto-loader");

const [protoDir, address, scenarioFile] = process.argv.slice(2);
const options = { includeDirs: [protoDir], keepCase: true, enums: String, oneofs: true };
const { v1 } = grpc.loadPackageDefinition(loader.loadSync("spacelane/v1/solver.proto", options)).spacelane;

// A large plan is over gRPC's default limit of 4 MiB.
const limits = { "grpc.max_receive_message_length": -1 };
const client = new v1.SolverService(address, grpc.credentials.createInsecure(), limits);
client
  .Solve({ scenario: JSON.parse(fs.readFileSync(scenarioFile, "utf8")) })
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

function fail(error) {
  console.error(error.details);
  process.exitCode = 1;
}
