require("./exercise.cjs")(require("perlio"));
