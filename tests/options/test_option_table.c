/* What must hold for every row of the tables of options and commands. */
#include "support/testing.h"

#include "analysis/commands.h"
#include "options/value.h"

TEST(EachNameFindsItsOwnRowAndEachDefaultIsAllowed) {
  for (const OptionRow *row = optionTable; row->name; row++) {
    const char *suffix;
    assert_ptr_equal(OptionRowFind(row->name, &suffix), row);
    assert_int_equal(row->help[strlen(row->help) - 1], '.');
    if (row->needs) assert_non_null(OptionRowFind(row->needs, &suffix));
    if (!row->initial) continue;
    SCOPED_BY(OptionValueDestroy) OptionValue *value = NULL;
    ASSERT_OK(OptionValueCreate(row->owner, row->name, &value));
    ASSERT_OK(OptionValueParse(value, row->initial));
  }
}

TEST(NoSynonymIsAnOptionAndEachCommandNamedExists) {
  for (const OptionRow *row = optionTable; row->name; row++) {
    for (const OptionRow *other = optionTable; other->name; other++)
      if (WordsFind(other->synonyms, row->name) >= 0) fail_msg("-%s is also a synonym of -%s", row->name, other->name);
    int unmatched = row->commands != NULL;
    for (const char *at = row->commands; at && *at; at++) unmatched += *at == ' ';
    for (const CommandRow *command = commandTable; command->name; command++)
      unmatched -= WordsFind(row->commands, command->name) >= 0;
    assert_int_equal(unmatched, 0);
  }
}

static void Give(OptionValue **list, const char *name, const char *text) {
  SCOPED_BY(OptionValueDestroy) OptionValue *value = NULL;
  ASSERT_OK(OptionValueCreate(OWNER_MESH, name, &value));
  ASSERT_OK(OptionValueParse(value, text));
  OptionsAdopt(list, &value);
}

TEST(TheLastOfANameWinsAndSuffixesStayApart) {
  SCOPED_BY(OptionValueDestroy) OptionValue *list = NULL;
  assert_true(OptionNumber(list, "radius") == 0.25 && isnan(OptionNumber(list, "gap")));
  assert_true(OptionNumber(list, "remesh") == 0);
  Give(&list, "radius", "0.1");
  Give(&list, "region_Cast Iron", "1,2");
  Give(&list, "RADIUS", "0.2");
  Give(&list, "region_glass", "3,4,5,6");
  Give(&list, "remesh", "");
  assert_true(OptionNumber(list, "radius") == 0.2 && OptionNumber(list, "remesh") == 1);
  const OptionValue *first = OptionGiven(list, "region"), *second = OptionGiven(first->next, "region");
  assert_string_equal(first->suffix, "Cast Iron");
  assert_true(second->count == 4 && second->numbers[3] == 6);
}

TEST_MAIN(cmocka_unit_test(EachNameFindsItsOwnRowAndEachDefaultIsAllowed),
          cmocka_unit_test(NoSynonymIsAnOptionAndEachCommandNamedExists),
          cmocka_unit_test(TheLastOfANameWinsAndSuffixesStayApart))
