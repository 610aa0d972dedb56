// Walks through compiled random classes, and prints the labels. `judge.rs` makes the same choices.
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

unsigned long long dice;

int choose(int ways) {
  dice = dice * 6364136223846793005ULL + 1442695040888963407ULL;
  return (dice >> 33) % ways;
}

void note(long long value) { printf("call(GlobalNamespace, note, [%lld])\nreturn(GlobalNamespace, note, void)\n", value); }

int sense(int channel) {
  printf("call(GlobalNamespace, sense, [%d])\n", channel);
  if (choose(2)) {
    puts("throw(GlobalNamespace, sense, Error)");
    throw Error{};
  }
  int answer = choose(2) ? 300 : -7;
  printf("return(GlobalNamespace, sense, %d)\n", answer);
  return answer;
}

struct ScriptedPort : Port {
  bool read(short& level) override {
    printf("call(port, read, [%d])\n", level);
    bool answer = choose(2);
    level = -200;
    printf("return(port, read, %s, [%d])\n", answer ? "true" : "false", level);
    return answer;
  }
};

template <class Subject> void call(Subject& subject, int low, int high) {
  bool second = choose(2);
  const char* method = second ? "second" : "first";
  int input = choose(2) ? high : low;
  printf("call(Subject, %s, [%d])\n", method, input);
  auto thrown = [&](const char* type) { printf("throw(Subject, %s, %s)\n", method, type); };
  try {
    printf("return(Subject, %s, %lld)\n", method, second ? subject.second(input) : subject.first(input));
  } catch (Worse&) {
    thrown("Worse");
  } catch (Error&) {
    thrown("Error");
  } catch (Token&) {
    thrown("Token");
  } catch (int) {
    thrown("int");
  }
}

// Each walk has a process of its own, so that globals start afresh.
template <class Subject> void walk(int walks, int calls, int low, int high) {
  for (int number = 0; number < walks; ++number) {
    fflush(stdout);
    if (fork() == 0) {
      alarm(60);
      dice = number;
      ScriptedPort port;
      Subject& subject = *new Subject(port);
      for (int made = 0; made < calls; ++made) call(subject, low, high);
      fflush(stdout);
      _exit(0);
    }
    int status;
    wait(&status);
    puts(status == 0 ? "end" : "crashed\nend");
  }
}
