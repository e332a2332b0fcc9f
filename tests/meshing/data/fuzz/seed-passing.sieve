size;% finer
4,75 mm;100 %
2 mm;62,5 %
600 um;5 %
