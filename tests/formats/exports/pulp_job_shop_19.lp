\* model *\
Minimize
OBJ: makespan
Subject To
_C1: - start0_0 + start0_1 >= 7
_C10: - start0_1 - 100 start0_1_before_start1_0 + start1_0 >= -99
_C11: start0_1 + 100 start0_1_before_start1_0 - start1_0 >= 2
_C12: - start0_1 - 100 start0_1_before_start2_1 + start2_1 >= -99
_C13: start0_1 + 100 start0_1_before_start2_1 - start2_1 >= 2
_C14: - start1_0 - 100 start1_0_before_start2_1 + start2_1 >= -98
_C15: start1_0 + 100 start1_0_before_start2_1 - start2_1 >= 2
_C16: - start0_0 - 100 start0_0_before_start1_2 + start1_2 >= -93
_C17: start0_0 + 100 start0_0_before_start1_2 - start1_2 >= 3
_C18: - start0_0 - 100 start0_0_before_start2_2 + start2_2 >= -93
_C19: start0_0 + 100 start0_0_before_start2_2 - start2_2 >= 9
_C2: - start0_1 + start0_2 >= 1
_C20: - start1_2 - 100 start1_2_before_start2_2 + start2_2 >= -97
_C21: start1_2 + 100 start1_2_before_start2_2 - start2_2 >= 9
_C22: - start0_2 - 100 start0_2_before_start1_1 + start1_1 >= -95
_C23: start0_2 + 100 start0_2_before_start1_1 - start1_1 >= 5
_C24: - start0_2 - 100 start0_2_before_start2_0 + start2_0 >= -95
_C25: start0_2 + 100 start0_2_before_start2_0 - start2_0 >= 5
_C26: - start1_1 - 100 start1_1_before_start2_0 + start2_0 >= -95
_C27: start1_1 + 100 start1_1_before_start2_0 - start2_0 >= 5
_C3: makespan - start0_2 >= 5
_C4: - start1_0 + start1_1 >= 2
_C5: - start1_1 + start1_2 >= 5
_C6: makespan - start1_2 >= 3
_C7: - start2_0 + start2_1 >= 5
_C8: - start2_1 + start2_2 >= 2
_C9: makespan - start2_2 >= 9
Binaries
start0_0_before_start1_2
start0_0_before_start2_2
start0_1_before_start1_0
start0_1_before_start2_1
start0_2_before_start1_1
start0_2_before_start2_0
start1_0_before_start2_1
start1_1_before_start2_0
start1_2_before_start2_2
End
