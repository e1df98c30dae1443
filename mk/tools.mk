# The assembler includes the entries for outside programs, so the compiler cannot list them.

$(BUILD)/obj/src/bench/tools/toolbox.o: experiments/tools/tools.ini
