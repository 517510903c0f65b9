\* model *\
Minimize
OBJ: end
Subject To
_C1: - end + 14 on0_0 + 3 on0_1 + 10 on0_2 + 15 on0_3 + 5 on0_4 + 3 on0_5
 + 20 on0_6 <= 0
_C10: on0_6 + on1_6 + on2_6 = 1
_C2: - 2 end + 14 on1_0 + 3 on1_1 + 10 on1_2 + 15 on1_3 + 5 on1_4 + 3 on1_5
 + 20 on1_6 <= 0
_C3: - 3 end + 14 on2_0 + 3 on2_1 + 10 on2_2 + 15 on2_3 + 5 on2_4 + 3 on2_5
 + 20 on2_6 <= 0
_C4: on0_0 + on1_0 + on2_0 = 1
_C5: on0_1 + on1_1 + on2_1 = 1
_C6: on0_2 + on1_2 + on2_2 = 1
_C7: on0_3 + on1_3 + on2_3 = 1
_C8: on0_4 + on1_4 + on2_4 = 1
_C9: on0_5 + on1_5 + on2_5 = 1
Binaries
on0_0
on0_1
on0_2
on0_3
on0_4
on0_5
on0_6
on1_0
on1_1
on1_2
on1_3
on1_4
on1_5
on1_6
on2_0
on2_1
on2_2
on2_3
on2_4
on2_5
on2_6
End
