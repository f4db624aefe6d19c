#include "io/scratch.h"

#include <fcntl.h>
#include <lacuna/files.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static PetscErrorCode Write(const char *path, const char *text) {
  return LacunaWriteText(PETSC_COMM_SELF, path, text);
}

static PetscErrorCode Check(const char *name, const char *otherName) {
  return LacunaCheckOutput(PETSC_COMM_SELF, ScratchPath(name), 2, (const char *const[]){NULL, ScratchPath(otherName)});
}

/* A limit on file size fails a write halfway, as a full disk does. */
TEST(AFailedWriteLeavesTheEarlierFileAndNoLitter) {
  const char *path = ScratchText("summary", "earlier");
  struct rlimit usual;
  assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
  assert_true(signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
  assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max}), 0);
  const PetscErrorCode code = Write(path, "more than four bytes");
  assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);
  assert_int_equal(code, PETSC_ERR_FILE_WRITE);
  assert_non_null(strstr(LacunaErrorMessage(), path));
  ScratchAssertHolds(path, "earlier");
  assert_true(ScratchRun("test \"$(ls -A)\" = summary"));
}

TEST(LinksAndPermissionsAreKept) {
  assert_true(ScratchRun("mkdir d && echo > d/old && chmod 640 d/old && ln -s d/old link && ln -s new d/dangling"));
  ASSERT_OK(Write(ScratchPath("link"), "one"));
  ASSERT_OK(Write(ScratchPath("d/dangling"), "two"));
  ScratchAssertHolds(ScratchPath("d/old"), "one");
  ScratchAssertHolds(ScratchPath("d/new"), "two");
  assert_true(ScratchRun("test -L link && test -L d/dangling && test $(stat -c %a d/old) = 640"));
}

TEST(APipeIsWrittenInPlace) {
  char text[8] = "";
  assert_int_equal(mkfifo(ScratchPath("pipe"), 0600), 0);
  const int reader = open(ScratchPath("pipe"), O_RDONLY | O_NONBLOCK);
  ASSERT_OK(Write(ScratchPath("pipe"), "hello"));
  assert_int_equal(read(reader, text, sizeof text - 1), 5);
  assert_string_equal(text, "hello");
  assert_int_equal(close(reader), 0);
}

TEST(RedirectedStandardOutputIsContinued) {
  const char *path = ScratchText("log", "first ");
  assert_int_equal(fflush(stdout), 0);
  const int usual = dup(STDOUT_FILENO), log = open(path, O_WRONLY | O_APPEND);
  assert_int_equal(dup2(log, STDOUT_FILENO), STDOUT_FILENO);
  const PetscErrorCode code = Write("/dev/stdout", "second");
  assert_int_equal(dup2(usual, STDOUT_FILENO), STDOUT_FILENO);
  assert_true(close(usual) == 0 && close(log) == 0);
  ASSERT_OK(code);
  ScratchAssertHolds(path, "first second");
}

TEST(BadOutputsAreRefusedBeforehand) {
  assert_true(ScratchRun("echo > input && ln input hard && ln -s input soft && ln -s loop loop && mkdir e"));
  ASSERT_REFUSED(Check("e/../input", "input"), "would overwrite");
  ASSERT_REFUSED(Check("hard", "input"), "would overwrite");
  ASSERT_REFUSED(Check("soft", "input"), "would overwrite");
  ASSERT_REFUSED(Check("e/./fresh", "e/fresh"), "would overwrite");
  ASSERT_REFUSED(Check("absent/out", "input"), "directory does not exist");
  ASSERT_REFUSED(Check("input/out", "input"), "cannot write");
  ASSERT_REFUSED(Check("loop", "input"), "cannot write");
  ASSERT_REFUSED(Check("e", "input"), "it is a directory");
  ASSERT_OK(Check("e/fresh", "input"));
  assert_true(ScratchRun("rmdir e"));
}

TEST_MAIN(cmocka_unit_test(AFailedWriteLeavesTheEarlierFileAndNoLitter), cmocka_unit_test(LinksAndPermissionsAreKept),
          cmocka_unit_test(APipeIsWrittenInPlace), cmocka_unit_test(RedirectedStandardOutputIsContinued),
          cmocka_unit_test(BadOutputsAreRefusedBeforehand))
