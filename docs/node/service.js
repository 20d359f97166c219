// What the samples share. They need nothing of Spacelane but its protos.
const fs = require("node:fs");
const grpc = require("@grpc/grpc-js");
const loader = require("@grpc/proto-loader");

exports.connect = (protoDir, address) => {
  const options = { includeDirs: [protoDir], keepCase: true, enums: String, oneofs: true };
  const { v1 } = grpc.loadPackageDefinition(loader.loadSync("spacelane/v1/solver.proto", options)).spacelane;
  // A large plan is over gRPC's default limit of 4 MiB.
  const limits = { "grpc.max_receive_message_length": -1 };
  return new v1.SolverService(address, grpc.credentials.createInsecure(), limits);
};

// The file is what `spacelane validate --wire` prints, or just the scenario in it.
exports.readRequest = (file) => {
  const json = JSON.parse(fs.readFileSync(file, "utf8"));
  return json.scenario ? json : { scenario: json };
};

exports.fail = (error) => {
  console.error(error.details);
  process.exitCode = 1;
};
