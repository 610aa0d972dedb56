import java.util.Arrays;

/** Arrays: aliases, copies, several dimensions. */
public class Grid {
    private final boolean[][] cells = new boolean[2][2];
    private final boolean[] firstRow = cells[0];

    public boolean[] mark(int row, int column) {
        cells[row][column] ^= true;
        return firstRow;
    }

    public boolean[][] all() { return cells.clone(); }

    public String tool(int kind) {
        int numbers[] = {3, 1, 2, 0}, ragged[][] = new int[2][], copy[] = numbers.clone();
        Object any = kind % 2 == 0 ? numbers : new String[0];
        switch (kind) {
            case 0 -> Arrays.sort(numbers);
            case 1 -> System.arraycopy(numbers, 0, numbers, 1, 3);
            case 2 -> numbers = Arrays.copyOf(numbers, 5);
            case 3 -> Arrays.fill(numbers, 7);
            case 4 -> numbers = ragged[1];
            default -> System.arraycopy(numbers, 2, copy, 0, 3);
        }
        return Arrays.toString(numbers) + Arrays.equals(numbers, copy) + (any instanceof int[]) + (any instanceof Object[]);
    }
}
