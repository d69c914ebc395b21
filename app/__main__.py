from mudline.cli import main

main()
